using Microsoft.SqlServer.TransactSql.ScriptDom;

namespace IngestStudio.Query.TSql;

/// <summary>A function's arguments, each converted as it is asked for.</summary>
/// <param name="Name">In capitals.</param>
internal sealed record Call(TSqlFragment Place, string Name, IReadOnlyList<TypedSql> Arguments)
{
    private readonly HashSet<int> _used = [];

    public int Count => Arguments.Count;

    public TypedSql this[int index]
    {
        get
        {
            _used.Add(index);
            return index < Count ? Arguments[index] : throw Place.Error($"{Name} needs more arguments.");
        }
    }

    public List<TypedSql> From(int first) => [this[first], .. Enumerable.Range(first + 1, Count - first - 1).Select(i => this[i])];

    public string As(int index, SqlType type) => Conversions.Implicit(this[index], type).Sql;

    public string Text(int index) => Conversions.ToText(this[index]).Sql;

    public string Int(int index) => As(index, SqlType.Int);

    public string Float(int index) => As(index, SqlType.Float);

    /// <summary>The type of text that is cut from this argument.</summary>
    public SqlType TextType(int index) => Conversions.ToText(this[index]).Type is var type && type.IsUnicode
        ? type with { Kind = SqlKind.NVarChar }
        : type with { Kind = SqlKind.VarChar };

    /// <summary>The type of text that may be longer than this argument.</summary>
    public SqlType LongTextType(int index) => TextType(index) with { Length = Math.Max(TextType(index).Length, SqlType.LongestText) };

    public string Constant(int index) =>
        this[index].Constant ?? throw Place.Unsupported($"{Name} with an argument {index + 1} that is not a constant");

    public TypedSql Checked(TypedSql result) => _used.Count < Count ? throw Place.Error($"{Name} has too many arguments.") : result;
}
