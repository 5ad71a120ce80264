using System.Runtime.InteropServices;

namespace IngestStudio.Formats.ParquetFiles.Reading;

/// <summary>DELTA_BINARY_PACKED: differences between integers, in blocks of miniblocks that each have a bit width.</summary>
internal sealed class DeltaIntegerDecoder : ValueDecoder
{
    private const int MaxBlockValues = 1 << 20;

    private readonly Page _page;
    private readonly int _width;
    private readonly int _miniblocks;
    private readonly int _miniblockValues;
    private int _position;
    private long _left;
    private long _last;
    private bool _hasStarted;
    private long _minDelta;
    private int _widthsAt;
    private int _miniblock;
    private int _leftInMiniblock;
    private int _bitWidth;
    private long _bit;

    public DeltaIntegerDecoder(Page page, int start, int width)
    {
        (_page, _position, _width) = (page, start, width);
        var (blockValues, miniblocks) = (page.ReadVarint(ref _position), page.ReadVarint(ref _position));
        Damage.Require(
            blockValues is > 0 and <= MaxBlockValues && miniblocks is > 0 and <= MaxBlockValues && blockValues % (8 * miniblocks) == 0,
            "A delta-encoded page has an impossible block size.");
        (_miniblocks, _miniblock, _miniblockValues) = ((int)miniblocks, (int)miniblocks, (int)(blockValues / miniblocks));
        _left = checked((int)page.ReadVarint(ref _position));
        _last = Varint.ToSigned(page.ReadVarint(ref _position));
    }

    /// <summary>Where the encoded integers that begin at <paramref name="start"/> end.</summary>
    public static int FindEnd(Page page, int start)
    {
        var decoder = new DeltaIntegerDecoder(page, start, 8);
        for (var left = decoder._left - 1; left > 0; left -= decoder._miniblockValues)
            decoder.BeginMiniblock();
        return decoder._position;
    }

    public int Next() => MemoryMarshal.Read<int>(Read(1));

    public override ReadOnlySpan<byte> Read(int count)
    {
        Damage.Require((_left -= count) >= 0, "A page has fewer values than its header says.");
        var values = Scratch<long>(count);
        for (var rest = values; !rest.IsEmpty;)
            rest = rest[Decode(rest)..];
        var narrow = MemoryMarshal.Cast<long, int>(values);
        for (var i = 0; _width == 4 && i < count; i++)
            narrow[i] = (int)values[i];
        return MemoryMarshal.AsBytes(values)[..(count * _width)];
    }

    private int Decode(Span<long> target)
    {
        if (!_hasStarted)
        {
            (target[0], _hasStarted) = (_last, true);
            return 1;
        }

        if (_leftInMiniblock == 0)
            BeginMiniblock();
        target = target[..Math.Min(target.Length, _leftInMiniblock)];
        HybridDecoder.Unpack(_page, _bit, _bitWidth, target);

        // The sums are meant to wrap around.
        foreach (ref var value in target)
            value = _last += value + _minDelta;
        _bit += (long)target.Length * _bitWidth;
        _leftInMiniblock -= target.Length;
        return target.Length;
    }

    private void BeginMiniblock()
    {
        if (_miniblock == _miniblocks)
        {
            _minDelta = Varint.ToSigned(_page.ReadVarint(ref _position));
            (_widthsAt, _miniblock) = (_position, 0);
            _position += _miniblocks;
        }

        (_bitWidth, _bit, _leftInMiniblock) = (_page.Slice(_widthsAt + _miniblock++, 1)[0], 8L * _position, _miniblockValues);
        Damage.Require(_bitWidth <= 64, "A delta-encoded page has an impossible bit width.");
        _position = checked(_position + (_miniblockValues / 8 * _bitWidth));
    }
}

/// <summary>DELTA_LENGTH_BYTE_ARRAY: all lengths, then all bytes.</summary>
internal sealed class DeltaLengthDecoder(Page page, int start) : ValueDecoder
{
    private readonly DeltaIntegerDecoder _lengths = new(page, start, 4);
    private int _position = DeltaIntegerDecoder.FindEnd(page, start);

    public override ReadOnlySpan<byte> Read(int count)
    {
        var value = page.Slice(_position, _lengths.Next());
        _position += value.Length;
        return value;
    }
}

/// <summary>DELTA_BYTE_ARRAY: how much each value shares with the one before, then the remainders.</summary>
internal sealed class DeltaPrefixDecoder(Page page, int start) : ValueDecoder
{
    private readonly DeltaIntegerDecoder _shared = new(page, start, 4);
    private readonly DeltaLengthDecoder _remainders = new(page, DeltaIntegerDecoder.FindEnd(page, start));
    private int _previousLength;

    public override ReadOnlySpan<byte> Read(int count)
    {
        var shared = _shared.Next();
        Damage.Require((uint)shared <= _previousLength, "A value shares more with the one before than there is.");
        var remainder = _remainders.Read(1);
        var value = Scratch<byte>(_previousLength = shared + remainder.Length);
        remainder.CopyTo(value[shared..]);
        return value;
    }
}
