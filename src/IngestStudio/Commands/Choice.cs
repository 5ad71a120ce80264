using System.CommandLine;

namespace IngestStudio.Commands;

/// <summary>Flags whose values are words.</summary>
internal static class Choice
{
    /// <summary>One of an enum's names in lower case; its first is the default.</summary>
    public static Option<T> Of<T>(string name, string description)
        where T : struct, Enum
    {
        var words = Enum.GetNames<T>().Select(word => word.ToLowerInvariant()).ToArray();
        return new Option<T>(name)
        {
            Description = $"{description} Default: {words[0]}.",
            HelpName = string.Join('|', words),
            CustomParser = given =>
            {
                var index = Array.IndexOf(words, given.Tokens[0].Value.ToLowerInvariant());
                if (index < 0)
                    given.AddError($"{name} must be one of {string.Join(", ", words)}, not '{given.Tokens[0].Value}'.");
                return Enum.GetValues<T>()[Math.Max(0, index)];
            },
        };
    }

    /// <summary>Names that are given in one flag with commas, or by repeating the flag.</summary>
    public static string[] Names(string[]? values) =>
        [.. (values ?? []).SelectMany(value => value.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))];
}
