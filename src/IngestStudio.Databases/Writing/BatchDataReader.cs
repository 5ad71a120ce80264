using System.Data;
using System.Data.Common;
using System.Data.SqlTypes;
using IngestStudio.Formats.Columns;

namespace IngestStudio.Databases.Writing;

/// <summary>Column batches as the rows that <c>SqlBulkCopy</c> pulls, each value in a form that it converts to the target's type.</summary>
internal sealed class BatchDataReader(IReadOnlyList<DbColumn> targets, IEnumerable<ColumnBatch> batches, CancellationToken cancellation)
    : IDataReader
{
    private readonly IEnumerator<ColumnBatch> _batches = batches.GetEnumerator();
    private int _row;
    private int _rows;

    public int FieldCount => targets.Count;

    public int Depth => 0;

    public int RecordsAffected => -1;

    public bool IsClosed { get; private set; }

    public object this[int i] => GetValue(i);

    public object this[string name] => GetValue(GetOrdinal(name));

    public bool Read()
    {
        cancellation.ThrowIfCancellationRequested();
        for (_row++; _row >= _rows; (_row, _rows) = (0, _batches.Current.RowCount))
        {
            if (!_batches.MoveNext())
                return false;
        }

        return true;
    }

    public bool IsDBNull(int i) => _batches.Current.Vectors[i].IsNull(_row);

    public object GetValue(int i)
    {
        var (vector, target) = (_batches.Current.Vectors[i], targets[i].DataType);
        return vector switch
        {
            _ when vector.IsNull(_row) => DBNull.Value,
            _ when target == typeof(string) => ValueText.Format(vector, _row)!,
            BytesVector text when target == typeof(Guid) => Guid.Parse(text.GetString(_row)),
            BytesVector { Type.Kind: TypeKind.Binary } bytes => bytes[_row].ToArray(),
            FixedVector<double> numbers => numbers[_row],
            { Type.Kind: TypeKind.Decimal } when SqlDecimal.Parse(ValueText.Format(vector, _row)!) is var number =>
                targets[i].DataTypeName is "decimal" or "numeric" ? number : (object)number.Value,
            FixedVector<long> { Type.Kind: TypeKind.Boolean } flags => flags[_row] != 0,
            FixedVector<long> { Type.IsTemporal: true } times when TimeOf(times) is var at =>
                target == typeof(DateTimeOffset) ? new DateTimeOffset(at) : (object)at,
            FixedVector<long> numbers => numbers[_row],
            _ => ValueText.Format(vector, _row)!,
        };
    }

    public int GetValues(object[] values)
    {
        var count = Math.Min(values.Length, FieldCount);
        for (var i = 0; i < count; i++)
            values[i] = GetValue(i);
        return count;
    }

    public string GetName(int i) => targets[i].ColumnName;

    public int GetOrdinal(string name) => targets.Select(column => column.ColumnName).ToList().IndexOf(name);

    public string GetDataTypeName(int i) => targets[i].DataTypeName ?? "";

    public Type GetFieldType(int i) => typeof(object);

    public bool GetBoolean(int i) => (bool)GetValue(i);

    public byte GetByte(int i) => checked((byte)GetInt64(i));

    public short GetInt16(int i) => checked((short)GetInt64(i));

    public int GetInt32(int i) => checked((int)GetInt64(i));

    public long GetInt64(int i) => (long)GetValue(i);

    public float GetFloat(int i) => (float)GetDouble(i);

    public double GetDouble(int i) => (double)GetValue(i);

    public decimal GetDecimal(int i) => GetValue(i) is SqlDecimal number ? number.Value : (decimal)GetValue(i);

    public DateTime GetDateTime(int i) => (DateTime)GetValue(i);

    public Guid GetGuid(int i) => (Guid)GetValue(i);

    public string GetString(int i) => (string)GetValue(i);

    public char GetChar(int i) => GetString(i)[0];

    public long GetBytes(int i, long fieldOffset, byte[]? buffer, int bufferoffset, int length) => throw new NotSupportedException();

    public long GetChars(int i, long fieldoffset, char[]? buffer, int bufferoffset, int length) => throw new NotSupportedException();

    public IDataReader GetData(int i) => throw new NotSupportedException();

    public DataTable? GetSchemaTable() => null;

    public bool NextResult() => false;

    public void Close() => Dispose();

    public void Dispose()
    {
        IsClosed = true;
        _batches.Dispose();
    }

    private DateTime TimeOf(FixedVector<long> times)
    {
        var ticks = (Int128)times[_row] * (times.Type.Kind == TypeKind.Date ? TimeSpan.TicksPerDay : TimeSpan.TicksPerMicrosecond);
        ticks += DateTime.UnixEpoch.Ticks;
        return ticks >= 0 && ticks <= DateTime.MaxValue.Ticks
            ? new DateTime((long)ticks, DateTimeKind.Utc)
            : throw new FormatException($"{ValueText.Format(times, _row)} is outside the years 1 to 9999.");
    }
}
