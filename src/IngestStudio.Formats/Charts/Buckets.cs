using System.Globalization;
using IngestStudio.Formats.Columns;

namespace IngestStudio.Formats.Charts;

/// <summary>
/// Ever wider steps along an axis; level 0 keeps values as they are. Each level's buckets nest in the next's,
/// so groups can be widened at any time and give what they would have given from the start.
/// </summary>
internal readonly record struct Buckets(DataType Type, int Level)
{
    private const double MicrosPerDay = TimeSpan.MicrosecondsPerDay;
    private const int FinestExponent = -31;
    private const int DayLevel = 4;
    private const int MonthLevel = 5;
    private static readonly string[] Periods = ["", "second", "minute", "hour", "day", "month", "year"];
    private static readonly double[] Micros = [1, 1e6, 60e6, 3600e6, MicrosPerDay];
    private static readonly int Epoch = DateOnly.FromDateTime(DateTime.UnixEpoch).DayNumber;

    /// <summary>For numbers: a power of ten.</summary>
    public double Width { get; } = Math.Pow(10, FinestExponent + Level);

    public Buckets Wider => new(Type, Level + 1);

    public bool CanWiden => Type.IsNumeric ? Width < 1e300 : Type.IsTemporal && Level < Periods.Length - 1;

    public string Name => Type.IsNumeric ? $"steps of {Width.ToString("G15", CultureInfo.InvariantCulture)}" : Periods[Level];

    /// <summary>Which step of this width holds the value. 0.3 is in the step that starts at 0.3, whatever rounding says.</summary>
    public static double StepOf(double value, double width)
    {
        var steps = value / width;
        return Math.Abs(steps - Math.Round(steps)) <= Math.Abs(steps) * 1e-15 ? Math.Round(steps) : Math.Floor(steps);
    }

    public GroupKey Place(GroupKey key) => Level == 0 || !key.IsOnAxis ? key : new GroupKey(StartOf(key.Position), null);

    private double StartOf(double value)
    {
        if (Type.IsNumeric)
            return Math.Abs(value / Width) < 1e14 ? StepOf(value, Width) * Width : value;
        var unitsPerDay = Type.Kind == TypeKind.Date ? 1 : MicrosPerDay;
        if (Level <= DayLevel)
            return Type.Kind == TypeKind.Date ? value : Math.Floor(value / Micros[Level]) * Micros[Level];

        // The calendar repeats every 400 years, which reaches the years that DateOnly cannot hold.
        var days = (long)Math.Floor(value / unitsPerDay);
        var date = DateOnly.FromDayNumber(Epoch + (int)(days % ValueText.DaysPer400Years));
        return (days + 1 - (Level == MonthLevel ? date.Day : date.DayOfYear)) * unitsPerDay;
    }
}
