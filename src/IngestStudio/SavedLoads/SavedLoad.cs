using System.Text.RegularExpressions;
using IngestStudio.Formats.Reading;
using IngestStudio.Loads;
using IngestStudio.Runs;

namespace IngestStudio.SavedLoads;

/// <summary>A load with a name, and when and how it runs. This is the document that is stored, exported and sent.</summary>
public sealed partial record SavedLoad
{
    internal const int CurrentFormatVersion = 1;

    public int FormatVersion { get; init; } = CurrentFormatVersion;

    public required string Name { get; init; }

    public string? Description { get; init; }

    public required LoadDefinition Load { get; init; }

    public Schedule? Schedule { get; init; }

    /// <summary>The saved load whose success starts this one.</summary>
    public string? After { get; init; }

    public RetryPolicy Retries { get; init; } = new();

    /// <summary>What is called when a run fails: a URL, <c>env:VARIABLE</c>, or <c>(secret)</c> for the URL that is stored.</summary>
    public string? Webhook { get; init; }

    internal bool IsNamed(string? name) => Name.Equals(name, StringComparison.OrdinalIgnoreCase);

    /// <exception cref="OptionException">A setting is wrong, whatever the lake holds.</exception>
    internal void Validate()
    {
        if (FormatVersion != CurrentFormatVersion)
            throw new OptionException($"formatVersion must be {CurrentFormatVersion}. A higher one needs a newer IngestStudio.");
        if (!NamePattern().IsMatch(Name))
            throw new OptionException("A name has up to 64 letters, digits, '-', '_' and '.', and starts with a letter or digit.");
        if (string.IsNullOrWhiteSpace(Load.Source) || string.IsNullOrWhiteSpace(Load.Target))
            throw new OptionException("A load needs a source and a target.");
        DefinitionCheck.OfForm(Load);
        if (Load.Watch && (Schedule is not null || After is not null))
            throw new OptionException("A load that watches runs all the time, so it has no schedule and does not run after another.");
        Schedule?.Validate();
        Retries.Validate();
        FailureWebhook.Validate(Webhook);
    }

    [GeneratedRegex(@"\A[\p{L}\p{N}][\p{L}\p{M}\p{N}_.-]{0,63}\z")]
    private static partial Regex NamePattern();
}
