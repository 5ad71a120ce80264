using System.Globalization;
using IngestStudio.Hosting;

namespace IngestStudio.Operations;

/// <summary>How much run history is kept. Zero is no limit.</summary>
internal sealed record RetentionLimits(int Days, int Runs)
{
    public const string DaysVariable = "INGESTSTUDIO_KEEP_RUN_DAYS";
    public const string RunsVariable = "INGESTSTUDIO_KEEP_RUNS";

    /// <exception cref="HostException">A limit is not a whole number.</exception>
    public static RetentionLimits From(IConfiguration settings)
    {
        return new RetentionLimits(Read(DaysVariable, usual: 365), Read(RunsVariable, usual: 10_000));

        int Read(string variable, int usual) => settings[variable] is not { Length: > 0 } text ? usual
            : int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var limit) ? limit
            : throw new HostException($"{variable} is '{text}'. Give a whole number, or 0 for no limit.");
    }

    /// <summary>Runs created before this are too old.</summary>
    public DateTime OldestAt(DateTime now) =>
        Days == 0 || Days >= (now - DateTime.UnixEpoch).TotalDays ? DateTime.UnixEpoch : now.AddDays(-Days);
}
