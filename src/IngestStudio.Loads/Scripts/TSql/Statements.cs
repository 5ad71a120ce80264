using System.Text.Json;
using IngestStudio.Loads.Catalog;
using IngestStudio.Query.TSql;
using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Loads.Scripts.TSql;

/// <summary>Hands each statement that does not steer to what runs it, and refuses the others by name.</summary>
internal static class Statements
{
    public static void Run(TSqlContext context, TSqlStatement statement)
    {
        var run = context.Run;
        if (CatalogChange(context, statement) is { } change)
        {
            run.Transaction.RefuseWithin(NameOf(statement));
            change();
            return;
        }

        Action work = statement switch
        {
            SelectStatement select when Variables.AreSetBy(select) => () => context.Variables.Set(select),
            SelectStatement select => () => Show(context, select),
            DeclareVariableStatement declare => () => context.Variables.Declare(declare),
            DeclareTableVariableStatement declare => () => context.Variables.Declare(declare.Body),
            SetVariableStatement set => () => context.Variables.Set(set),
            SetIdentityInsertStatement set => () => run.Session.IdentityInsert = set.IsOn ? TSqlContext.NameOf(set.Table) : null,
            SetCommandStatement { Commands: [GeneralSetCommand { CommandType: GeneralSetCommandType.DateFirst } set] } =>
                () => run.Session.FirstWeekday = context.TextOf(set.Parameter) is [>= '1' and <= '7' and var day]
                    ? day - '0'
                    : throw set.Error("DATEFIRST is a number from 1 to 7."),
            InsertStatement insert => () => new Insertion(context).Run(insert),
            UpdateStatement update => () => RowChanges.Update(context, update),
            DeleteStatement delete => () => RowChanges.Delete(context, delete),
            MergeStatement merge => () => RowChanges.Merge(context, merge),
            CopyStatement copy => () => new CopyInto(context, copy).Run(),
            TruncateTableStatement { PartitionRanges: [] } truncate => () => new TableStatements(context).Truncate(truncate.TableName),
            BeginTransactionStatement or CommitTransactionStatement or RollbackTransactionStatement => () => Transact(run, statement),
            _ => () => run.Say($"{NameOf(statement)} has no effect here: "
                + $"{SynapseNotes.For(statement) ?? throw statement.Unsupported(NameOf(statement))}."),
        };
        work();
    }

    /// <summary>What a rollback could not undo, and a Synapse pool does not allow in a transaction either.</summary>
    private static Action? CatalogChange(TSqlContext context, TSqlStatement statement)
    {
        var (run, tables, external) = (context.Run, new TableStatements(context), new ExternalObjects(context));
        return statement switch
        {
            SelectStatement { Into: { } name } select => () => tables.CreateAs(name, select, []),
            AlterTableAddTableElementStatement add when SynapseNotes.For(add) is null =>
                () => new ColumnChanges(context, add.SchemaObjectName).Add(add.Definition),
            AlterTableAlterColumnStatement alter => () => new ColumnChanges(context, alter.SchemaObjectName).Alter(alter),
            AlterTableDropTableElementStatement drop =>
                () => new ColumnChanges(context, drop.SchemaObjectName).Drop(drop.AlterTableDropTableElements),
            CreateSchemaStatement { Name: { } name, StatementList: null or { Statements: [] } } =>
                () => CatalogChanges.CreateSchema(run, name.Value, mayExist: false),
            CreateTableStatement create => () => tables.Create(create),
            ProcedureStatementBody procedure => () => new Procedures(context).Create(procedure),
            FunctionStatementBody function => () => new Procedures(context).Create(function),
            DropObjectsStatement drop and (DropProcedureStatement or DropFunctionStatement) => () => new Procedures(context).Drop(drop),
            ViewStatementBody { SelectStatement: not null } view => () => tables.CreateView(view),
            RenameEntityStatement { OldName: var old } rename when rename.RenameEntityType == SecurityObjectKind.Object =>
                () => tables.Rename(old, name => name with { Name = rename.NewName.Value }),
            AlterSchemaStatement transfer => () => tables.Rename(transfer.ObjectName, name => name with { Schema = transfer.Name.Value }),
            CreateExternalDataSourceStatement source => () => external.Create(source),
            CreateExternalFileFormatStatement format => () => external.Create(format),
            CreateExternalTableStatement table => () => external.Create(table),
            DropExternalDataSourceStatement drop => () => external.Drop<DataSource>(drop, files => files.DataSource),
            DropExternalFileFormatStatement drop => () => external.Drop<FileFormat>(drop, files => files.FileFormat),
            DropSchemaStatement drop => () => CatalogChanges.DropSchema(run, drop.Schema.BaseIdentifier.Value, drop.IsIfExists),
            DropTableStatement drop => () => Drop(run, drop, ObjectKind.Table),
            DropViewStatement drop => () => Drop(run, drop, ObjectKind.View),
            DropExternalTableStatement drop => () => Drop(run, drop, ObjectKind.ExternalTable),
            _ => null,
        };
    }

    private static void Transact(ScriptRun run, TSqlStatement statement)
    {
        if (statement is BeginTransactionStatement)
        {
            run.Transaction.Begin();
            run.Say("Began a transaction. Others see each change at once. ROLLBACK or an error undoes them; a crash does not.");
        }
        else if (statement is CommitTransactionStatement)
        {
            run.Transaction.Commit();
            run.Say(run.Transaction.Depth == 0 ? "The transaction was committed." : "The outer transaction goes on.");
        }
        else
        {
            var (isComplete, outcome) = run.Transaction.Depth > 0 ? run.Transaction.RollBack() : (false, "There is no transaction.");
            run.Say(isComplete ? outcome : throw statement.Error(outcome));
        }
    }

    /// <summary>From the kind of statement and never from its text, which may hold a password.</summary>
    private static string NameOf(TSqlStatement statement) => statement switch
    {
        PredicateSetStatement set => set.Text().TrimEnd(';'),
        TruncateTableStatement => "TRUNCATE TABLE of some partitions",
        CreateSchemaStatement => "CREATE SCHEMA with statements within it",
        ExecuteStatement => "EXECUTE at another server",
        SelectStatement => "SELECT … INTO",
        AlterTableSwitchStatement => "ALTER TABLE … SWITCH",
        AlterTableAddTableElementStatement => "ALTER TABLE … ADD",
        AlterDatabaseStatement => "ALTER DATABASE",
        SetCommandStatement { Commands: [GeneralSetCommand command, ..] } => $"SET {command.CommandType}".ToUpperInvariant(),
        _ => JsonNamingPolicy.KebabCaseUpper.ConvertName(statement.GetType().Name[..^"Statement".Length]).Replace('-', ' '),
    };

    private static void Show(TSqlContext context, SelectStatement select)
    {
        var query = context.Translator.Select(select);
        using var result = context.Start(query.Sql);
        context.Run.Show(result);
    }

    private static void Drop(ScriptRun run, DropObjectsStatement drop, ObjectKind kind)
    {
        foreach (var name in drop.Objects)
            CatalogChanges.Drop(run, TSqlContext.NameOf(name), kind, drop.IsIfExists);
    }
}
