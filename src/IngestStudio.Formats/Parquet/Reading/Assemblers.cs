using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Formats.ParquetFiles.Reading;

/// <summary>Puts the rows that the leaves have read into one vector. Any leaf below a field tells that field's shape.</summary>
internal abstract class Assembler
{
    /// <summary>Appends exactly <paramref name="rows"/> rows.</summary>
    public void Append(ColumnVector target, int rows)
    {
        var expected = target.Count + rows;
        Fill(target, rows);
        Damage.Require(target.Count == expected, "The columns of a nested field disagree about its shape.");
    }

    protected abstract void Fill(ColumnVector target, int rows);
}

/// <summary>A field that the file does not have.</summary>
internal sealed class MissingAssembler : Assembler
{
    protected override void Fill(ColumnVector target, int rows)
    {
        for (var i = 0; i < rows; i++)
            target.AppendNull();
    }
}

/// <summary>A leaf that was written before its table's type was widened.</summary>
internal sealed class WideningAssembler(Assembler leaf, DataType stored) : Assembler
{
    private readonly ColumnVector _narrow = ColumnVector.Create(stored);

    protected override void Fill(ColumnVector target, int rows)
    {
        _narrow.Truncate(0);
        leaf.Append(_narrow, rows);
        for (var row = 0; row < rows; row++)
            BatchProjector.AppendWidened(_narrow, row, target);
    }
}

internal sealed class LeafAssembler(Levels levels, LeafReader leaf, DataType type) : Assembler
{
    private readonly ColumnVector _values = ColumnVector.Create(type);

    public LeafReader Leaf => leaf;

    /// <summary>Reads ahead of <see cref="Assembler.Append"/>, so that the fields above can see the levels.</summary>
    public void Load(int rows)
    {
        _values.Truncate(0);
        leaf.Read(rows, _values);
    }

    /// <summary>For a top-level column: reads straight into its vector, and rearranges only if there were nulls.</summary>
    public void ReadInto(ColumnVector target, int rows)
    {
        var start = target.Count;
        leaf.Read(rows, target);
        if (target.Count == start + rows)
            return;
        _values.Truncate(0);
        for (var row = start; row < target.Count; row++)
            _values.AppendFrom(target, row);
        target.Truncate(start);
        Append(target, rows);
    }

    protected override void Fill(ColumnVector target, int rows)
    {
        var next = 0;
        foreach (var definition in leaf.Definitions)
        {
            if (definition == levels.Defined)
                target.AppendFrom(_values, next++);
            else if (definition >= levels.Listed)
                target.AppendNull();
        }
    }
}

internal sealed class StructAssembler(Levels levels, LeafReader guide, Assembler[] fields) : Assembler
{
    protected override void Fill(ColumnVector target, int rows)
    {
        var (record, start) = ((StructVector)target, target.Count);
        var definitions = guide.Definitions;
        var repetitions = guide.Repetitions;
        for (var i = 0; i < definitions.Length; i++)
        {
            if (repetitions[i] > levels.Repetition || definitions[i] < levels.Listed)
                continue;
            if (definitions[i] < levels.Defined)
                record.AppendNull();
            else
                record.EndRow();
        }

        for (var i = 0; i < fields.Length; i++)
        {
            // A null struct has put nulls in its fields already, which their own levels are about to do in the right places.
            record.Fields[i].Truncate(start);
            fields[i].Append(record.Fields[i], rows);
        }
    }
}

internal sealed class ListAssembler(Levels levels, LeafReader guide, Assembler[] items) : Assembler
{
    protected override void Fill(ColumnVector target, int rows)
    {
        var list = (ListVector)target;
        var (first, end) = (list.Items[0].Count, list.Items[0].Count);
        var definitions = guide.Definitions;
        var repetitions = guide.Repetitions;
        for (var i = 0; i < definitions.Length;)
        {
            var definition = definitions[i++];
            var length = 1;
            for (; i < definitions.Length && repetitions[i] > levels.Repetition; i++)
                length += repetitions[i] == levels.Repetition + 1 ? 1 : 0;
            if (definition >= levels.Defined)
                list.EndRow(end += definition > levels.Defined ? length : 0);
            else if (definition >= levels.Listed)
                list.AppendNull();
        }

        for (var i = 0; i < items.Length; i++)
            items[i].Append(list.Items[i], end - first);
    }
}
