using IngestStudio.Query.TSql;
using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Loads.Scripts.TSql;

/// <summary>What is accepted so that Synapse scripts run, and why it changes nothing.</summary>
internal static class SynapseNotes
{
    private const SetOptions AlwaysOn = SetOptions.AnsiNulls | SetOptions.QuotedIdentifier | SetOptions.ConcatNullYieldsNull
        | SetOptions.AnsiWarnings | SetOptions.AnsiPadding | SetOptions.AnsiNullDfltOn | SetOptions.ArithAbort;

    private const SetOptions Either = SetOptions.NoCount | SetOptions.XactAbort;

    /// <summary>Null for a statement that would change results, and so cannot be passed over.</summary>
    public static string? For(TSqlStatement statement) => statement switch
    {
        PredicateSetStatement set when (set.Options & ~Either & (set.IsOn ? ~AlwaysOn : AlwaysOn)) == 0 =>
            "results are the same without it",
        SetCommandStatement set when set.Commands.All(IsUsual) => "it is the setting that always holds",
        SetStatisticsStatement => "each statement's time is shown anyway",
        CreateDatabaseStatement { Collation: not null } or AlterDatabaseCollateStatement =>
            "there is one catalog, where text ignores case unless its column or expression has a COLLATE",
        AlterDatabaseSetStatement set when set.Options.All(option => option.OptionKind is DatabaseOptionKind.AutoClose
            or DatabaseOptionKind.AutoCreateStatistics or DatabaseOptionKind.AutoUpdateStatistics or DatabaseOptionKind.QueryStore
            or DatabaseOptionKind.ReadCommittedSnapshot) => "results are the same without it",
        AlterViewStatement { SelectStatement: null } => "a view is not materialized",
        CreateWorkloadGroupStatement or AlterWorkloadGroupStatement or DropWorkloadGroupStatement or CreateWorkloadClassifierStatement
            or DropWorkloadClassifierStatement => "every session has the same limits",
        AlterTableRebuildStatement => "a table has no indexes to rebuild",
        AlterTableAddTableElementStatement { Definition: { ColumnDefinitions: [], Indexes: [] } added }
            when added.TableConstraints.All(key => key is UniqueConstraintDefinition or ForeignKeyConstraintDefinition) =>
            "keys are not enforced, as in a Synapse pool",
        SetTransactionIsolationLevelStatement => "each statement reads one version of a table",
        UseStatement or CreateDatabaseStatement or DropDatabaseStatement => "there is one catalog, which every database name stands for",
        CreateMasterKeyStatement or OpenMasterKeyStatement or DropMasterKeyStatement or CredentialStatement or DropCredentialStatement =>
            "storage is reached through connections, and no secret from a script is kept",
        CreateStatisticsStatement or UpdateStatisticsStatement or DropStatisticsStatement => "statistics are written with each file",
        CreateIndexStatement { Unique: false } or CreateColumnStoreIndexStatement or AlterIndexStatement or DropIndexStatement =>
            "tables are stored by column, and have no indexes",
        _ => null,
    };

    public static string For(TableOption option) => option switch
    {
        TableDistributionOption => "DISTRIBUTION has no effect here: a table is one set of Parquet files, which all cores read.",
        TableIndexOption { Value: TableNonClusteredIndexType } => "HEAP has no effect here: every table is stored by column, in Parquet.",
        TableIndexOption { Value: TableClusteredIndexType { ColumnStore: true } } =>
            "CLUSTERED COLUMNSTORE INDEX needs nothing more here: every table is stored by column, in Parquet.",
        TableIndexOption => "CLUSTERED INDEX has no effect here: rows are stored in the order in which they come.",
        LocationOption => "LOCATION has no effect here: a temporary table is kept with its session.",
        TablePartitionOption => "PARTITION … RANGE has no effect here: the table is not cut at these values.",
        _ => throw option.Unsupported(),
    };

    private static bool IsUsual(SetCommand command) => command is GeneralSetCommand { Parameter: Literal { Value: var value } } set
        && set.CommandType switch
        {
            GeneralSetCommandType.DateFormat => value.Is("mdy"),
            GeneralSetCommandType.Language => value.Is("us_english") || value.Is("English"),
            _ => false,
        };
}
