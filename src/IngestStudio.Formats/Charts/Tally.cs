namespace IngestStudio.Formats.Charts;

/// <summary>Enough about some numbers to give any aggregate, and to be merged with another.</summary>
internal readonly record struct Tally(long Count, double Sum, double Min, double Max)
{
    public static Tally Of(double value) => new(1, value, value, value);

    public Tally Plus(Tally other) => Count == 0 ? other
        : other.Count == 0 ? this
        : new(Count + other.Count, Sum + other.Sum, Math.Min(Min, other.Min), Math.Max(Max, other.Max));

    public double? Result(Aggregate aggregate) => aggregate switch
    {
        Aggregate.Count => Count,
        _ when Count == 0 => null,
        Aggregate.Min => Min,
        Aggregate.Max => Max,
        _ when !double.IsFinite(Sum) => throw new ChartException("The values add up to more than a chart can show."),
        Aggregate.Avg => Sum / Count,
        _ => Sum,
    };
}
