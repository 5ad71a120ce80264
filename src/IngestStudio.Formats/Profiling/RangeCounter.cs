using System.Runtime.InteropServices;

namespace IngestStudio.Formats.Profiling;

/// <summary>A histogram whose range is not known beforehand: fine bins, a power of ten wide, that merge as the values spread.</summary>
/// <param name="isWhole">Whether the values are integers, so that a bar ends on its last one.</param>
internal sealed class RangeCounter(bool isWhole)
{
    private const int MostFineBins = 1000;
    private const int MostBars = 20;
    private const double LargestBin = 1e15;

    private Dictionary<long, long> _bins = [];
    private int _exponent = isWhole ? 0 : -9;
    private double _perUnit = isWhole ? 1 : 1e9;

    public void Add(double value)
    {
        if (!double.IsFinite(value))
            return;
        while (Math.Abs(value * _perUnit) > LargestBin || _bins.Count > MostFineBins)
            Coarsen();

        // The nudge keeps 0.29 × 100 from falling just short of its bin.
        CollectionsMarshal.GetValueRefOrAddDefault(_bins, (long)Math.Floor((value * _perUnit) + 1e-6), out _)++;
    }

    public void Include(RangeCounter other)
    {
        while (_exponent < other._exponent)
            Coarsen();
        while (other._exponent < _exponent)
            other.Coarsen();
        foreach (var (bin, count) in other._bins)
            _bins[bin] = _bins.GetValueOrDefault(bin) + count;
        while (_bins.Count > MostFineBins)
            Coarsen();
    }

    /// <summary>Bars of one round width, the empty ones among them included.</summary>
    public IEnumerable<(double From, double To, long Count)> ToBars()
    {
        if (_bins.Count == 0)
            return [];
        var (first, last) = (_bins.Keys.Min(), _bins.Keys.Max());
        var step = Enumerable.Range(0, 17)
            .SelectMany(power => new long[] { 1, 2, 5 }.Select(digit => digit * Typing.NumberText.PowersOfTen[power]))
            .First(width => FloorDivide(last, width) - FloorDivide(first, width) < MostBars);
        var counts = _bins.AggregateBy(bin => FloorDivide(bin.Key, step), 0L, (sum, bin) => sum + bin.Value).ToDictionary();
        return Enumerable.Range(0, (int)(FloorDivide(last, step) - FloorDivide(first, step) + 1)).Select(i => FloorDivide(first, step) + i)
            .Select(bar =>
            (bar * step / _perUnit, first == last && !isWhole
                ? bar * step / _perUnit
                : ((bar + 1) * step / _perUnit) - (isWhole ? 1 : 0), counts.GetValueOrDefault(bar)));
    }

    private static long FloorDivide(long value, long divisor) => (value / divisor) - (value % divisor < 0 ? 1 : 0);

    private void Coarsen()
    {
        _bins = _bins.AggregateBy(bin => FloorDivide(bin.Key, 10), 0L, (sum, bin) => sum + bin.Value).ToDictionary();
        _perUnit = Math.Pow(10, -++_exponent);
    }
}
