using IngestStudio.Formats.Delimited;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Typing;

namespace IngestStudio.Formats.Folders;

/// <summary>Lets the delimited files of one folder learn from each other: names, date order, number style and digits.</summary>
internal static class TextFileGroup
{
    public static List<Dataset> Harmonize(IReadOnlyList<Dataset> files)
    {
        var header = files.OfType<DelimitedFile>().Where(file => file.TextPlan.Layout.Names is not null)
            .GroupBy(file => string.Join('\n', file.TextPlan.Names)).MaxBy(group => group.Count())?.First().TextPlan;
        var named = files.Select(file => file is DelimitedFile text && header is not null && CanBorrow(text, header)
            ? text.WithNames(header.Names)
            : file).ToList();

        var shared = new Dictionary<string, ValueProfile>(StringComparer.OrdinalIgnoreCase);
        foreach (var (name, profile) in named.OfType<DelimitedFile>().SelectMany(file => file.TextPlan.Names.Zip(file.Profiles)))
            (shared.TryGetValue(name, out var known) ? known : shared[name] = new ValueProfile()).Include(profile);

        // Where the files together allow no reading, each may still have its own, such as a decimal comma in only one.
        return named.ConvertAll(file => file is DelimitedFile text
            ? text.WithProfiles(text.TextPlan.Names.Zip(text.Profiles, (name, own) =>
                HasCaseTwin(text, name) || (shared[name].Possible == Readings.None && own.HasValues) ? own : shared[name]))
            : file);
    }

    private static bool HasCaseTwin(DelimitedFile file, string name) =>
        file.TextPlan.Names.Count <= 1000 && file.TextPlan.Names.Count(other => other.Equals(name, StringComparison.OrdinalIgnoreCase)) > 1;

    private static bool CanBorrow(DelimitedFile file, DelimitedPlan header) =>
        file.TextPlan.Layout.Names is null && file.TextPlan.Names is ["C1", ..] && file.Schema.Count == header.Names.Count
            && !file.Settings.HasHeader.IsChosen
        && file.TextPlan.Layout.Forms.Zip(header.Layout.Forms)
            .All(pair => pair.First is null || pair.Second is null || pair.First == pair.Second);
}
