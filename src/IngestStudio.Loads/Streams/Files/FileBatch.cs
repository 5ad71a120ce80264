using IngestStudio.Delta;
using IngestStudio.Formats;
using IngestStudio.Formats.Columns;
using IngestStudio.Formats.Flattening;
using IngestStudio.Formats.Folders;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Typing;
using IngestStudio.Lake;

namespace IngestStudio.Loads.Streams;

/// <summary>Loads some files together and, if that fails, finds out which of them are to blame.</summary>
internal sealed class FileBatch(
    LoadDefinition definition, string name, DataFiles found, IReadOnlyList<LakeFile> earlier, StreamTable table,
    CancellationToken cancellation)
{
    private IReadOnlyList<Dataset>? _members;

    private bool MaySetAside => definition.OnBadRows != BadRowPolicy.Fail;

    /// <summary>Empty if the files were loaded. Otherwise none was, and these must be left out.</summary>
    /// <exception cref="StudioException">The fault is passing, or is not one file's.</exception>
    public Dictionary<LakeFile, string> Load(Func<Dataset, bool> load)
    {
        try
        {
            var folder = FileDatasets.Open(name, found, definition.Read, cancellation, earlier);
            _members = folder.Members;
            if (MaySetAside && Strangers() is { Count: > 0 } strangers)
                return strangers;
            return load(Flatten.Of(folder, definition.Read)) ? [] : found.Files.ToDictionary(file => file, _ => "It has no columns.");
        }
        catch (NewColumnException error)
        {
            var first = _members!.FirstOrDefault(member => Columns(member).IndexOf(error.Columns[0].Name) >= 0);
            throw first is null ? error : new NewColumnException(first.Name, error.Columns);
        }
        catch (StudioException error) when (MaySetAside && !error.IsPassing)
        {
            if (Culprits(error) is { Count: > 0 } culprits)
                return culprits;
            throw;
        }
    }

    private static string ReasonOf(Finding finding) => finding.Line > 0 ? $"Line {finding.Line}: {finding.Message}" : finding.Message;

    private static bool SharesAName(Schema one, Schema other) =>
        TypeUnion.Match(DeltaSchema.Storable(one), DeltaSchema.Storable(other)).Any(match => match >= 0);

    private Schema Columns(Dataset member) => Flatten.Of(member, definition.Read).Schema;

    /// <summary>Files that cannot be read as they are, or are something else altogether and would only add columns of nonsense.</summary>
    private Dictionary<LakeFile, string> Strangers()
    {
        var usual = table.Columns ?? _members!.Select(Columns).CountBy(schema => schema).MaxBy(group => (group.Value, group.Key.Count)).Key;
        return Blame(i => _members![i].Findings.FirstOrDefault(finding => finding.Effect == FindingEffect.Fatal) is { } fatal
            ? ReasonOf(fatal)
            : Columns(_members[i]) is { Count: > 0 } own && usual.Count > 0 && !SharesAName(own, usual)
                ? $"It has {SchemaDifference.List(own)}, and none of the stream's columns."
                : null);
    }

    private Dictionary<LakeFile, string> Culprits(StudioException error) => error switch
    {
        _ when _members is null => Blame(i => Try(() => FileDatasets.Open(found.Files[i], definition.Read, cancellation))),
        ReadException { Finding: var finding } => Blame(i => $"{finding.File}/".StartsWith($"{found.Files[i]}/", StringComparison.Ordinal)
            ? ReasonOf(finding)
            : null),

        // If the stream's own columns do not fit the table, no file is to blame.
        LoadException when table.Columns is not null && Try(() => table.Check(null)) is null =>
            Blame(i => Try(() => table.Check(Flatten.Of(_members[i], definition.Read)))),
        _ => [],
    };

    private Dictionary<LakeFile, string> Blame(Func<int, string?> faultOf) =>
        found.Files.Select((file, i) => (File: file, Fault: faultOf(i))).Where(pair => pair.Fault is not null)
            .ToDictionary(pair => pair.File, pair => pair.Fault!);

    private static string? Try(Action work)
    {
        try
        {
            work();
            return null;
        }
        catch (StudioException error) when (error is ReadException or LoadException or LakeException && !error.IsPassing)
        {
            return error is ReadException read ? ReasonOf(read.Finding) : error.Message;
        }
    }
}
