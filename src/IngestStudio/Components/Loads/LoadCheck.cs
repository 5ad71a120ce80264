using IngestStudio.Databases;
using IngestStudio.Lake;
using IngestStudio.Loads;
using IngestStudio.Reading;
using IngestStudio.Runs;

namespace IngestStudio.Components.Loads;

/// <summary>What a load would do, found out without writing.</summary>
/// <param name="Plan">Null if the source or the target cannot be opened.</param>
/// <param name="Obstacle">Why the load would fail, if it would.</param>
internal sealed record LoadCheck(LoadDefinition Definition, LoadPlan? Plan, string? Obstacle)
{
    /// <summary>The address of the file that the obstacle is about, if it is one file.</summary>
    public string? File { get; init; }

    /// <summary>Whether the source is one that more can come into: a folder, a glob or a topic.</summary>
    public bool CanWatch { get; init; }

    public static LoadCheck Run(LoadDefinition definition, ILakeResolver resolver, ReadRules rules, CancellationToken cancellation)
    {
        if (string.IsNullOrWhiteSpace(definition.Target))
            return new LoadCheck(definition, null, "Enter a target, such as bronze/sales.");
        var chosen = Try(definition);
        if (chosen.Plan is not null)
            return chosen;

        // An overwrite asks the least of the target, so it can still tell the source's columns.
        var loose = Try(definition with
        {
            Mode = WriteMode.Overwrite,
            MergeSchema = true,
            PartitionBy = [],
            Key = [],
            Watermark = null,
            NewFilesOnly = false,
            Watch = false,
            Stream = null,
        });
        var plan = loose.Plan;
        return (plan is { TargetExists: true } && definition.Mode == WriteMode.Error
            ? new LoadCheck(definition, plan, $"{definition.Target} already exists. Choose another name, or Append or Overwrite.")
            : chosen) with
        { Plan = plan, CanWatch = loose.CanWatch };

        LoadCheck Try(LoadDefinition candidate)
        {
            try
            {
                var job = new LoadJob(candidate with { Read = rules.Attach(candidate.Read) }, resolver);
                var made = job.Plan(cancellation);
                return new LoadCheck(definition, made, null)
                {
                    CanWatch = definition.ReadsTopic || (made.Source.Format != "delta" && !DatabaseAddress.Is(definition.Source)
                        && resolver.Resolve(definition.Source) is var source
                        && (source.Find()?.IsFolder ?? Glob.HasWildcards(source.Path.ToString()))),
                };
            }
            catch (StudioException error)
            {
                return new LoadCheck(definition, null, error.Message) { File = Blame.File(error) };
            }
        }
    }
}
