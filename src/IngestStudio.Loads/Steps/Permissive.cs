using System.Text;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Delimited;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Loads.Steps;

/// <summary>
/// Gives malformed rows too: the fields that fit their columns, nulls for the rest, and the raw text in a column of its own.
/// </summary>
internal sealed class Permissive(Dataset source) : WrappedDataset(source, new Schema(
    source.Schema.Where(column => column.Name != RawColumn).Select(column => column with { IsNullable = true })
        .Append(new Column(RawColumn, DataType.Text))))
{
    public const string RawColumn = "_corrupt_record";

    internal override SliceReader Read(Slice slice, ReadContext context) => new Reader(Source, Schema, slice, context);

    private sealed class Reader : SliceReader
    {
        private readonly ReadContext _context;
        private readonly SliceReader _source;
        private readonly BatchProjector _sound;
        private readonly ColumnBatch _corrupt;
        private readonly (int Field, CellParser Parser)?[] _parsers;
        private bool _wasGiven;

        public Reader(Dataset source, Schema schema, Slice slice, ReadContext context)
        {
            (_context, _sound) = (context, new BatchProjector(schema, TypeUnion.Match(source.Schema, schema)));
            _corrupt = new ColumnBatch(schema) { Lines = new FixedVector<long>(DataType.Long) };
            var file = source.PartOf(slice) as DelimitedFile;
            _parsers = [.. TypeUnion.Match(file?.Schema ?? Schema.Empty, schema).SkipLast(1)
                .Select((field, i) => field < 0 ? ((int, CellParser)?)null
                : (field, new CellParser(file!.ColumnReadings[field] with { Type = schema[i].Type, Doubt = Doubt.None, IsNullable = true },
                    _corrupt.Vectors[i])))];
            _source = source.Read(slice, context with { Report = Report });
        }

        public override long BytesRead => _source.BytesRead;

        public override SliceEnd? End => _source.End;

        public override ColumnBatch? Next()
        {
            if (_wasGiven)
                _corrupt.Truncate(0);
            var sound = _corrupt.RowCount == 0 ? _source.Next() : null;
            _wasGiven = sound is null;
            return sound is not null ? _sound.Project(sound) : _corrupt.RowCount > 0 ? _corrupt : null;
        }

        public override void Dispose() => _source.Dispose();

        private void Report(Finding finding)
        {
            if (finding.Effect != FindingEffect.Rejected)
            {
                _context.Report(finding);
                return;
            }

            for (var i = 0; i < _parsers.Length; i++)
            {
                if (_parsers[i] is not var (field, parser) || finding.Fields?.ElementAtOrDefault(field) is not { } text
                    || !parser.TryAppend(Encoding.UTF8.GetBytes(text), isQuoted: false))
                {
                    _corrupt.Vectors[i].AppendNull();
                }
            }

            ((BytesVector)_corrupt.Vectors[^1]).Append(finding.RawText ?? "");
            _corrupt.Lines!.Append(finding.Line);
            _corrupt.RowCount++;
            _context.Report(finding with { Effect = FindingEffect.Noted, Kind = FindingKind.KeptAsCorrupt });
        }
    }
}
