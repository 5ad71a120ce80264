using System.Globalization;
using IngestStudio.Hosting;

namespace IngestStudio.Audit;

internal sealed record AuditRetention(int Days)
{
    private const string Variable = "INGESTSTUDIO_KEEP_AUDIT_DAYS";
    private const int MostDays = 36_500;

    public static AuditRetention Read(IConfiguration settings) => settings[Variable] switch
    {
        null or "" => new(365),
        var text when int.TryParse(text, CultureInfo.InvariantCulture, out var days) && days is >= 1 and <= MostDays => new(days),
        var text => throw new HostException($"{Variable} must be a number of days from 1 to {MostDays}, and is '{text}'."),
    };
}
