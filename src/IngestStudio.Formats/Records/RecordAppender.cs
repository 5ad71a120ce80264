using System.Buffers;
using System.Text;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Formats.Records;

/// <summary>Why a record was not appended.</summary>
/// <param name="Reason">Null if the record outgrows what was inferred; else it is to be rejected, and this ends the sentence.</param>
internal sealed record Misfit(string? Reason, string Path = "")
{
    public static Misfit Outgrown { get; } = new(Reason: null);

    public Misfit Within(string field) => this with { Path = Path.Length == 0 ? field : $"{field}.{Path}" };
}

/// <summary>Appends one place of a record to its vector. After a misfit, the caller truncates what was half appended.</summary>
internal sealed class RecordAppender
{
    private readonly RecordBinding _binding;
    private readonly ColumnVector _vector;
    private readonly RecordAppender[] _children;
    private readonly CellParser? _parser;
    private readonly NodeKind? _only;
    private ArrayBufferWriter<byte>? _json;

    /// <param name="isPreview">A preview does not go back to widen a type: a field that had no values yet shows them as text.</param>
    public RecordAppender(RecordBinding binding, ColumnVector vector, bool isPreview)
    {
        (_binding, _vector) = (binding, vector);
        _children = binding switch
        {
            RecordBinding.Struct record =>
                [.. record.Fields.Select((field, i) => new RecordAppender(field, ((StructVector)vector).Fields[i], isPreview))],
            RecordBinding.List list => [new RecordAppender(list.Item, ((ListVector)vector).Items[0], isPreview)],
            _ => [],
        };
        if (binding is RecordBinding.Scalar(var reading, var only))
        {
            (_parser, _only) = (new CellParser(isPreview && reading.Doubt == Doubt.NoValues
                ? reading with { Doubt = Doubt.None }
                : reading, vector), only);
        }
    }

    public Misfit? Append(RecordTape tape, int node)
    {
        var kind = tape.KindOf(node);
        if (_parser is not null && kind is > NodeKind.Null and < NodeKind.Object)
        {
            var text = tape.TextOf(node);
            var isItsKind = _only is null || (kind == _only && (kind != NodeKind.String || RecordShape.MayBeDate(text)));
            return isItsKind && _parser.TryAppend(text, isQuoted: true) ? null : Refuse(_parser.Explain(text));
        }

        return (kind, _binding) switch
        {
            (NodeKind.Null, _) => AppendNull(),
            (NodeKind.Group, not RecordBinding.List and not RecordBinding.JsonText) when tape.EndOf(node + 1) == tape.EndOf(node) =>
                Append(tape, node + 1),
            (NodeKind.Object, RecordBinding.Struct record) => AppendFields(tape, node, record.Index),
            (NodeKind.Untyped, RecordBinding.Struct record) => AppendAsValueField(tape, node, record.Index),
            (NodeKind.Array or NodeKind.Group, RecordBinding.List) => AppendItems(tape, node),
            (_, RecordBinding.JsonText) => AppendJson(tape, node),
            _ => _vector.Type == DataType.Text
                ? Misfit.Outgrown
                : Refuse($"holds {(kind < NodeKind.Object ? CellText.Quote(tape.TextOf(node)) : "a nested value")}, which does not fit the "
                    + $"type {_vector.Type}."),
        };
    }

    private Misfit Refuse(string reason) =>
        _binding is { IsDeclared: true } or RecordBinding.Scalar { Reading.IsDeclared: true } ? new Misfit(reason) : Misfit.Outgrown;

    private Misfit? AppendNull()
    {
        if (!_binding.IsNullable)
            return new Misfit("is missing, but may not be null.");
        _vector.AppendNull();
        return null;
    }

    private Misfit? AppendFields(RecordTape tape, int node, FieldIndex index)
    {
        var (row, seen) = (_vector.Count, 0);
        for (int child = node + 1, place = 0, end = tape.EndOf(node); child < end; child = tape.EndOf(child), place++, seen++)
        {
            if ((place = index.Find(tape.NameOf(child), place)) < 0)
                return Misfit.Outgrown;
            if ((_children[place]._vector.Count > row
                ? new Misfit("appears twice in the record.")
                : _children[place].Append(tape, child)) is { } misfit)
            {
                return misfit.Within(Encoding.UTF8.GetString(tape.NameOf(child)));
            }
        }

        return EndFields(index, isWhole: seen == _children.Length);
    }

    private Misfit? AppendAsValueField(RecordTape tape, int node, FieldIndex index) =>
        index.Find(RecordShape.ValueField) is >= 0 and var place
            ? _children[place].Append(tape, node) ?? EndFields(index, isWhole: false)
            : Misfit.Outgrown;

    private Misfit? EndFields(FieldIndex index, bool isWhole)
    {
        for (var i = 0; !isWhole && i < _children.Length; i++)
        {
            if (_children[i]._vector.Count == _vector.Count && _children[i].AppendNull() is { } misfit)
                return misfit.Within(index.Names[i]);
        }

        ((StructVector)_vector).EndRow();
        return null;
    }

    private Misfit? AppendItems(RecordTape tape, int node)
    {
        for (var child = node + 1; child < tape.EndOf(node); child = tape.EndOf(child))
        {
            if (_children[0].Append(tape, child) is { } misfit)
                return misfit;
        }

        ((ListVector)_vector).EndRow();
        return null;
    }

    private Misfit? AppendJson(RecordTape tape, int node)
    {
        (_json ??= new ArrayBufferWriter<byte>()).ResetWrittenCount();
        tape.WriteJson(node, _json);
        ((BytesVector)_vector).Append(_json.WrittenSpan);
        return null;
    }
}
