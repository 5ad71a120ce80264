using System.Numerics;

namespace IngestStudio.Formats.Profiling;

/// <summary>Counts values by their hashes: each one exactly up to a limit, and past it only their number, by HyperLogLog.</summary>
internal sealed class DistinctCounter
{
    private const int MostExact = 10_000;
    private const int IndexBits = 14;

    private readonly byte[] _registers = new byte[1 << IndexBits];
    private Dictionary<ulong, CountedValue>? _values = [];

    public bool IsExact => _values is not null;

    public IEnumerable<CountedValue> Commonest => (_values?.Values.AsEnumerable() ?? []).OrderByDescending(value => value.Count);

    public long Count
    {
        get
        {
            if (_values is not null)
                return _values.Count;
            var (size, unused) = ((double)_registers.Length, _registers.AsSpan().Count((byte)0));
            var estimate = 0.7213 / (1 + (1.079 / size)) * size * size / _registers.Sum(rank => Math.ScaleB(1, -rank));
            return (long)Math.Round(estimate <= 2.5 * size && unused > 0 ? size * Math.Log(size / unused) : estimate);
        }
    }

    /// <summary>Gives the value's entry if it is the first of its kind, for the caller to label.</summary>
    public CountedValue? Add(ulong hash)
    {
        ref var register = ref _registers[hash >> (64 - IndexBits)];
        register = Math.Max(register, (byte)(BitOperations.LeadingZeroCount((hash << IndexBits) | 1) + 1));
        return Tally(hash, 1);
    }

    public void Include(DistinctCounter other)
    {
        for (var i = 0; i < _registers.Length; i++)
            _registers[i] = Math.Max(_registers[i], other._registers[i]);
        _values = other.IsExact ? _values : null;
        foreach (var (hash, value) in other._values ?? [])
            Tally(hash, value.Count)?.Label = value.Label;
    }

    private CountedValue? Tally(ulong hash, long count)
    {
        if (_values is null)
            return null;
        if (_values.TryGetValue(hash, out var known))
        {
            known.Count += count;
            return null;
        }

        _values = _values.Count < MostExact ? _values : null;
        return _values?[hash] = new CountedValue { Count = count };
    }
}

internal sealed class CountedValue
{
    public string? Label { get; set; }

    public long Count { get; set; }
}
