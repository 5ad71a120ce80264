using System.Globalization;
using IngestStudio.Components.Common;
using IngestStudio.Formats.Delimited;
using IngestStudio.Formats.Diagnosis;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Repair;
using Microsoft.AspNetCore.Components;

namespace IngestStudio.Components.Doctor;

/// <summary>The ways out of one finding, each tried on examples before it is taken.</summary>
public sealed partial class RemedyPanel : IDisposable
{
    private const string OneRow = "This row";

    /// <summary>What is typed must fit one message to the server.</summary>
    private const int MaxTyped = 4000;

    private readonly LatestWork<IReadOnlyList<RemedyOffer>> _offers = new();
    private readonly LatestWork<RemedyOffer> _revised = new();
    private (Checkup Checkup, Finding Finding, bool IsOneRow)? _asked;
    private ElementReference _section;
    private Task _revising = Task.CompletedTask;
    private RemedyOffer? _offer;
    private string? _refusal;
    private bool _isOneRow;

    [Parameter, EditorRequired]
    public Checkup Checkup { get; set; } = null!;

    [Parameter, EditorRequired]
    public Finding Finding { get; set; } = null!;

    [Parameter, EditorRequired]
    public OptionHistory History { get; set; } = null!;

    [Parameter]
    public string? RawLink { get; set; }

    private FindingGroup Group => Checkup.Report.Groups.First(group => (group.Kind, group.Effect) == (Finding.Kind, Finding.Effect));

    private IReadOnlyList<string> Names => (Checkup.Report.Dataset as DelimitedFile)?.TextPlan.Names ?? [];

    private bool IsAboutRows =>
        Finding is { Effect: FindingEffect.Rejected } or { Kind: FindingKind.WrongType, Effect: FindingEffect.Noted };

    private bool HasScope => IsAboutRows && Group.Count > 1 && !Checkup.IsElsewhere(Finding);

    private string AllOfKind => Checkup.IsWhole ? $"All {Display.Count(Group.Count)}" : "All of this kind";

    private bool CanEdit => Finding.RawText?.Length <= MaxTyped;

    private string? Obstacle => _refusal ?? _offer switch
    {
        { Input: RemedyInput.RawText } when !CanEdit => $"Only a row of up to {Display.Count(MaxTyped)} characters can be edited.",
        { Input: RemedyInput.RawText, Rows: 0 } => $"A row needs {Display.Count(Names.Count, "field")}.",
        { Input: RemedyInput.Width, Step.Width: null } => "Enter how many fields a row has.",
        { Input: RemedyInput.Column, Rows: 0 } => "This column mends no row.",
        _ => null,
    };

    private string? Outcome => Finding switch
    {
        { Effect: FindingEffect.Repaired } => "The grid shows it repaired. This is its text in the file:",
        { Effect: FindingEffect.Skipped, Kind: not FindingKind.SecondTable } => "It is skipped, and no data is lost.",
        _ => null,
    };

    public void Dispose()
    {
        // An Apply that is still waiting then finds nothing to apply.
        (_asked, _offer) = (null, null);
        _offers.Dispose();
        _revised.Dispose();
    }

    protected override async Task OnParametersSetAsync()
    {
        _isOneRow &= _asked?.Finding.Kind == Finding.Kind;
        var asked = (Checkup, Finding, _isOneRow);
        if (_asked == asked)
            return;
        _asked = asked;
        _revised.Cancel();
        var (remedies, finding, group) = (Checkup.Remedies, Finding, IsAboutRows && !(HasScope && _isOneRow) ? Group : null);
        await _offers.RunAsync(cancellation => group is null ? remedies.For(finding, cancellation) : remedies.For(group, cancellation));
        if (_asked == asked)
            Choose(_offers.Value?.ElementAtOrDefault(0));
    }

    private static string Text(ChangeEventArgs typed) => typed.Value as string ?? "";

    private static int? Number(ChangeEventArgs typed) =>
        int.TryParse(Text(typed), CultureInfo.InvariantCulture, out var number) ? number : null;

    private string? Reach(RemedyOffer offer) => offer.Rows is not { } rows ? null
        : offer.IsEstimate ? $"Affects about {Display.Count(rows, "row")}"
        : $"Affects {(Checkup.IsWhole || _isOneRow || !IsAboutRows ? "" : "at least ")}{Display.Count(rows, "row")}";

    private string? NameAt(ChangeEventArgs picked) => Names.ElementAtOrDefault(Number(picked) ?? -1);

    private void Choose(RemedyOffer? offer)
    {
        _revised.Cancel();
        (_offer, _refusal) = (offer, null);
    }

    private Task ChooseScopeAsync(string scope)
    {
        _isOneRow = scope == OneRow;
        return _revising = OnParametersSetAsync();
    }

    private async Task ReviseAsync(RepairStep step)
    {
        var (remedies, offer, group) = (Checkup.Remedies, _offer!, Group);
        var mine = _revising = _revised.RunAsync(cancellation => remedies.Revise(offer, step, group, cancellation));
        await mine;
        if (mine == _revising && ReferenceEquals(_offer, offer))
            (_offer, _refusal) = (_revised.Value ?? offer, _revised.Error?.Message);
    }

    private async Task ApplyAsync()
    {
        // The last key press or choice of rows may still be on trial.
        await _revising;
        await Task.Yield();
        if (Obstacle is not null || _offers.IsRunning || _offer is null)
            return;
        if (_offer.Step is { } step)
            History.Add(step);
        else
            History.Choose(_offer.Options);

        // The button is about to go, and would take the keyboard's place with it.
        await _section.FocusAsync(preventScroll: true);
    }
}
