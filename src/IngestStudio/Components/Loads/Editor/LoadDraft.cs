using IngestStudio.Components.Grid;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Loads;

namespace IngestStudio.Components.Loads.Editor;

/// <summary>As much as can be shown of a definition that is being edited, with what is wrong with the rest.</summary>
public sealed record LoadDraft
{
    private const int PreviewRows = 200;
    private const string OfWindows = "The windows of the source's first rows.";

    internal LoadPlan? Plan { get; private init; }

    internal PreviewSource? Rows { get; private init; }

    /// <summary>Why a run would fail.</summary>
    internal StudioException? Obstacle { get; private init; }

    /// <summary>How the rows differ from those that a run would write.</summary>
    internal string? Caveat { get; private init; }

    internal IReadOnlyList<string> Warnings { get; private init; } = [];

    internal Schema Columns => Plan?.StepSchemas[^1] ?? Schema.Empty;

    internal IEnumerable<Column> FlatColumns => Columns.Where(column => !column.Type.IsNested);

    internal Schema ColumnsBefore(int step) => Plan?.StepSchemas.ElementAtOrDefault(step) ?? Columns;

    internal static LoadDraft Of(LoadDefinition load, ILakeResolver resolver, CancellationToken cancellation)
    {
        var whole = load.Target.Length > 0
            ? Try(load) : new LoadDraft { Obstacle = new OptionException("Enter a target table under Write.") };
        if (whole.Rows is { RowCount: > 0 } || (whole.Rows is not null && load.Watermark is null))
            return load.Stream?.EventTime?.Window is null ? whole : whole with { Caveat = OfWindows };

        // A table that does not exist asks nothing of the rows, so what is left is a fault of the source or of a step.
        var loose = new LoadDefinition
        {
            Source = load.Source,
            Query = load.Query,
            Target = $"preview/{Guid.NewGuid():N}",
            Read = load.Read,
            Steps = load.Steps,
            Metadata = load.Metadata,
            SourceSystem = load.SourceSystem,
            OnBadRows = load.OnBadRows,
            Stream = load.ReadsTopic ? new() { EventColumns = load.Streaming.EventColumns } : null,
        };
        var part = Try(loose);
        if (whole.Rows is not null)
        {
            return part with
            {
                Warnings = whole.Warnings,
                Caveat = "Nothing here is above the watermark, so these are rows that a run leaves out."
            };
        }

        var obstacle = part.Obstacle is StepException ? part.Obstacle : whole.Obstacle;
        if (part.Obstacle is StepException { Step: var faulty })
        {
            part = Try(loose with { Steps = [.. load.Steps.Take(faulty)] }) with { Caveat = $"The rows before step {faulty + 1}." };
        }
        else if (part.Plan is null && load.Read.Schema is not null)
        {
            var inferred = loose with { Steps = [], Read = load.Read with { Schema = null } };
            part = Try(inferred) with { Caveat = "The source, with inferred types." };
        }
        else if (load.Stream?.EventTime?.Window is not null)
        {
            part = Try(loose with { Watch = true, Stream = load.Stream }) is { Rows: not null } windows
                ? windows with { Caveat = OfWindows }
                : part with { Caveat = "The rows before they go into windows." };
        }

        return part with { Obstacle = obstacle };

        LoadDraft Try(LoadDefinition candidate)
        {
            LoadPlan? plan = null;
            try
            {
                plan = new LoadJob(candidate, resolver).Plan(cancellation);
                var rows = new PreviewSource(Preview.Read(plan.Output, PreviewRows, cancellation), plan.Source.Name);
                return new LoadDraft { Plan = plan, Rows = rows, Warnings = plan.Warnings };
            }
            catch (StudioException error)
            {
                return new LoadDraft { Plan = plan, Obstacle = error };
            }
        }
    }
}
