using System.Runtime.CompilerServices;

namespace IngestStudio.Formats.Columns;

/// <summary>The values of one column. A null keeps its slot, so row i is at index i in every vector.</summary>
internal abstract class ColumnVector(DataType type)
{
    // Only as long as the last null needs, so a column without nulls pays nothing.
    private bool[] _nulls = [];

    public DataType Type { get; } = type;

    public int Count { get; protected set; }

    public int NullCount { get; private set; }

    /// <summary>Roughly the memory that the values take.</summary>
    public abstract long ByteSize { get; }

    /// <summary>
    /// Integers, booleans (0 or 1), dates (days since 1970), timestamps (microseconds since 1970, UTC) and unscaled decimals
    /// of up to 18 digits are <see cref="long"/>; wider decimals are <see cref="Int128"/>; both floating types are <see cref="double"/>.
    /// </summary>
    public static ColumnVector Create(DataType type) => type.Kind switch
    {
        TypeKind.Float or TypeKind.Double => new FixedVector<double>(type),
        TypeKind.Decimal when type.Precision > DataType.MaxLongPrecision => new FixedVector<Int128>(type),
        TypeKind.Text or TypeKind.Binary => new BytesVector(type),
        TypeKind.Struct => new StructVector(type),
        TypeKind.Array or TypeKind.Map => new ListVector(type),
        _ => new FixedVector<long>(type),
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsNull(int row) => (uint)row < (uint)_nulls.Length && _nulls[row];

    public void AppendNull()
    {
        if (Count >= _nulls.Length)
            Array.Resize(ref _nulls, Math.Max(16, Count * 2));
        _nulls[Count] = true;
        NullCount++;
        AppendPlaceholder();
    }

    /// <summary>Copies one row of a vector of the same type.</summary>
    public void AppendFrom(ColumnVector source, int row)
    {
        if (source.IsNull(row))
            AppendNull();
        else
            AppendValueFrom(source, row);
    }

    /// <summary>Drops the rows from <paramref name="count"/> on, and keeps the memory.</summary>
    public virtual void Truncate(int count)
    {
        if (NullCount > 0 && count < _nulls.Length)
        {
            var dropped = _nulls.AsSpan(count, Math.Min(Count, _nulls.Length) - count);
            NullCount -= dropped.Count(true);
            dropped.Clear();
        }

        Count = count;
    }

    protected abstract void AppendPlaceholder();

    protected abstract void AppendValueFrom(ColumnVector source, int row);
}

internal sealed class FixedVector<T>(DataType type) : ColumnVector(type)
    where T : unmanaged
{
    private T[] _values = [];

    public ReadOnlySpan<T> Values => _values.AsSpan(0, Count);

    public override long ByteSize => (long)Count * Unsafe.SizeOf<T>();

    public T this[int row] => _values[row];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Append(T value)
    {
        if (Count == _values.Length)
            Grow(1);
        _values[Count++] = value;
    }

    /// <summary>Adds rows that are not null, for the caller to fill.</summary>
    public Span<T> AppendMany(int count)
    {
        if (Count + count > _values.Length)
            Grow(count);
        Count += count;
        return _values.AsSpan(Count - count, count);
    }

    protected override void AppendPlaceholder() => Append(default);

    protected override void AppendValueFrom(ColumnVector source, int row) => Append(((FixedVector<T>)source)[row]);

    private void Grow(int extra) => Array.Resize(ref _values, Math.Max(Count + extra, Math.Max(16, Count * 2)));
}

/// <summary>Text (always valid UTF-8) or binary values, end to end in one buffer.</summary>
internal sealed class BytesVector(DataType type) : ColumnVector(type)
{
    private byte[] _bytes = [];
    private int[] _offsets = new int[16];

    public override long ByteSize => _offsets[Count] + (4L * Count);

    public ReadOnlySpan<byte> this[int row] => _bytes.AsSpan(_offsets[row], _offsets[row + 1] - _offsets[row]);

    public string GetString(int row) => System.Text.Encoding.UTF8.GetString(this[row]);

    public void Append(string text) => Append(System.Text.Encoding.UTF8.GetBytes(text));

    public void Append(ReadOnlySpan<byte> value)
    {
        var start = _offsets[Count];
        if (value.Length > _bytes.Length - start)
            Array.Resize(ref _bytes, (int)Math.Min(Array.MaxLength, Math.Max(256, 2L * (start + (long)value.Length))));
        if (Count + 1 == _offsets.Length)
            Array.Resize(ref _offsets, _offsets.Length * 2);
        value.CopyTo(_bytes.AsSpan(start));
        _offsets[++Count] = start + value.Length;
    }

    protected override void AppendPlaceholder() => Append([]);

    protected override void AppendValueFrom(ColumnVector source, int row) => Append(((BytesVector)source)[row]);
}
