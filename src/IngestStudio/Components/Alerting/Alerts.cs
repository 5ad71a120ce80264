using IngestStudio.Components.Common;

namespace IngestStudio.Components.Alerting;

/// <summary>The board's alerts, without those that were dismissed in this browser.</summary>
internal sealed class Alerts(AlertBoard board, BrowserNotes notes)
{
    private const string Key = "dismissed-alerts";

    private HashSet<Guid?>? _dismissed;
    private Task? _loading;
    private Action? _changed;

    /// <summary>May be raised on any thread.</summary>
    public event Action? Changed
    {
        add
        {
            board.Changed += value;
            _changed += value;
        }

        remove
        {
            board.Changed -= value;
            _changed -= value;
        }
    }

    /// <summary>Empty until <see cref="LoadAsync"/> has ended.</summary>
    public IReadOnlyList<Alert> Current => _dismissed is { } gone ? [.. board.Current.Where(alert => !gone.Contains(alert.Run))] : [];

    public Task LoadAsync() => _loading ??= ReadAsync();

    public async Task DismissAsync(Guid run)
    {
        // Another window may have dismissed others meanwhile.
        await ReadAsync();
        _dismissed = [run, .. board.Current.Select(alert => alert.Run).Where(_dismissed!.Contains)];
        _changed?.Invoke();
        await notes.WriteAsync(Key, _dismissed, isLasting: true);
    }

    private async Task ReadAsync() => _dismissed = await notes.ReadAsync<HashSet<Guid?>>(Key, isLasting: true) ?? [];
}
