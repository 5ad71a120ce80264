using System.Text.RegularExpressions;

namespace IngestStudio.Query.Syntax;

/// <summary>Finds what scripts from Synapse carry: a SECRET, a PASSWORD, or the signature of a URL.</summary>
internal static partial class SqlSecrets
{
    private const string Stars = "***";

    /// <summary>Those that are empty or masked do not count.</summary>
    public static bool AreIn(string text) => Pattern().Matches(text).Any(secret => secret.Groups["value"].Value is not ("" or Stars));

    public static string Mask(string text) => Pattern().Replace(text, $"${{name}}{Stars}");

    [GeneratedRegex(
        @"(?<name>\b(?:secret|password)\s*=\s*N?')(?<value>(?:[^']|'')*)|(?<name>[?&]sig=)(?<value>[^&'`\s]*)", RegexOptions.IgnoreCase)]
    private static partial Regex Pattern();
}
