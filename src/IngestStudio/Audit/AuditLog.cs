using System.Data.Common;
using IngestStudio.Access;
using IngestStudio.Hosting;
using IngestStudio.Query.Syntax;
using IngestStudio.State;
using Microsoft.EntityFrameworkCore;

namespace IngestStudio.Audit;

/// <summary>Writes the audit log, and removes what is past its retention. Calls block.</summary>
internal sealed partial class AuditLog(
    IDbContextFactory<StudioDb> databases, StudioLake lake, StudioOptions options, AuditRetention retention, ILogger<AuditLog> logger)
{
    /// <summary>Strangers must not be able to fill the disk.</summary>
    public const int StrangersPerMinute = 30;

    private const int LongestText = 1000;

    private readonly Lock _gate = new();
    private (long Minute, int Count) _strangers;
    private long _prunedOn;

    /// <summary>Never throws: the change has been made, so an entry that cannot be stored goes to the server's log.</summary>
    public void Add(Caller caller, string action, string subject, AuditOutcome outcome, string? detail = null)
    {
        var now = options.Clock.GetUtcNow().UtcDateTime;
        if (caller.Role == Role.None && !HasRoomForStranger(now))
            return;
        var record = new AuditRecord
        {
            At = now,
            Lake = lake.Id,
            User = Clean(caller.Name),
            Role = $"{caller.Role}",
            Address = caller.Address,
            Action = action,
            Subject = Clean(subject),
            Outcome = $"{outcome}",
            Detail = detail is null ? null : Clean(detail),
        };
        try
        {
            using var db = databases.CreateDbContext();
            db.Audit.Add(record);
            db.SaveChanges();
            if (Interlocked.Exchange(ref _prunedOn, now.Date.Ticks) != now.Date.Ticks)
            {
                var oldest = now.AddDays(-retention.Days);
                db.Audit.Where(old => old.At < oldest).ExecuteDelete();
            }
        }
        catch (Exception error) when (error is DbException || error.InnerException is DbException or IOException)
        {
            LogUnsaved(record.User, action, record.Subject, outcome, error.GetBaseException().Message);
        }
    }

    // Through UTF-8 and back, because PostgreSQL refuses half a surrogate pair.
    private static string Clean(string text) => System.Text.Encoding.UTF8.GetString(System.Text.Encoding.UTF8.GetBytes(
        string.Concat(Display.Shorten(SqlSecrets.Mask(text), LongestText).Select(letter => char.IsControl(letter) ? ' ' : letter))));

    private bool HasRoomForStranger(DateTime now)
    {
        lock (_gate)
        {
            var minute = now.Ticks / TimeSpan.TicksPerMinute;
            _strangers = (minute, _strangers.Minute == minute ? _strangers.Count + 1 : 1);
            return _strangers.Count <= StrangersPerMinute;
        }
    }

    [LoggerMessage(LogLevel.Error, "The audit log could not take this entry: {User}, {Action}, {Subject}, {Outcome}. {Cause}")]
    private partial void LogUnsaved(string user, string action, string subject, AuditOutcome outcome, string cause);
}
