using System.Collections.Immutable;
using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Query.TSql;

/// <summary>One item of a FROM clause.</summary>
/// <param name="Name">What the user calls it.</param>
/// <param name="Values">One for each column.</param>
internal sealed record Relation(string Name, IReadOnlyList<TypedColumn> Columns, IReadOnlyList<TypedSql> Values)
{
    /// <summary>For OPENROWSET: what <c>filename()</c> and <c>filepath(n)</c> give.</summary>
    public IReadOnlyDictionary<string, TypedSql>? FileFunctions { get; init; }

    /// <summary>For a common table within its own definition: how deep the recursion is.</summary>
    public string? Depth { get; init; }

    /// <summary>Set where WHERE may leave out some of its files.</summary>
    public RelationOrigin? Origin { get; init; }
}

/// <param name="Sql">The table with its <paramref name="Alias"/>, as it stands after FROM.</param>
internal sealed record RelationOrigin(TableFiles Files, string Alias, string Sql);

/// <summary>The names that an expression can see.</summary>
internal sealed record Scope(Translation Translation)
{
    public Scope? Outer { get; init; }

    public IReadOnlyList<Relation> Relations { get; init; } = [];

    public ImmutableDictionary<string, CommonTable> CommonTables { get; init; } =
        ImmutableDictionary.Create<string, CommonTable>(StringComparer.OrdinalIgnoreCase);

    /// <summary>Within a function: its variables, which hide those of the batch.</summary>
    public ImmutableDictionary<string, TypedSql>? Variables { get; init; }

    /// <summary>The texts of the functions that this is within.</summary>
    public ImmutableList<string> Calling { get; init; } = [];

    /// <summary>Set in the clauses that may hold aggregates.</summary>
    public Grouping? Grouping { get; init; }

    /// <summary>The rows before they are grouped.</summary>
    public Scope Rows => this with { Grouping = null };

    public Scope Inner(IReadOnlyList<Relation> relations) => this with { Outer = this, Relations = relations, Grouping = null };

    public TypedSql? FindVariable(string name) =>
        Variables is null || name is [_, '@', ..] ? Translation.Context.FindVariable(name) : Variables.GetValueOrDefault(name);

    public TypedSql Resolve(ColumnReferenceExpression reference)
    {
        if (reference.MultiPartIdentifier?.Identifiers is not [.., var name] parts)
            throw reference.Unsupported();
        var table = parts.Count > 1 ? parts[^2].Value : null;
        var relations = Relations.Where(relation => table is null || relation.Name.Is(table)).ToList();
        var matches = relations.SelectMany(relation => relation.Values.Where((_, i) => relation.Columns[i].Name.Is(name.Value))).ToList();
        return matches switch
        {
            [var value] => Use(value, reference, name.Value),
            [_, ..] => throw reference.Error($"Ambiguous column name '{name.Value}'."),
            _ when table is not null && relations.Count > 0 => throw reference.Error($"Invalid column name '{name.Value}'."),
            _ => Outer?.Resolve(reference) ?? throw reference.Error(table is null
                ? $"Invalid column name '{name.Value}'."
                : $"The multi-part identifier '{table}.{name.Value}' could not be bound."),
        };
    }

    public TypedSql ResolveFileFunction(FunctionCall call, string? table, string function) =>
        Relations.Where(
            relation => relation.FileFunctions is not null && (table is null || relation.Name.Is(table))).ToList() is [var files]
            ? Use(files.FileFunctions!.GetValueOrDefault(function) ?? throw call.Error($"The path has no wildcard for {function}."), call,
                function)
            : Outer?.ResolveFileFunction(call, table, function) ?? throw call.Error($"{function} needs the alias of an OPENROWSET.");

    /// <summary>A column's value as this clause sees it.</summary>
    public TypedSql Use(TypedSql value, TSqlFragment place, string name) => Grouping?.Use(value, place, name) ?? value;
}
