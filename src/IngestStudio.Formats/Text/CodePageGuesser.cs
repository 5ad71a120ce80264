using IngestStudio.Formats.Reading;
using UtfUnknown;

namespace IngestStudio.Formats.Text;

/// <summary>
/// Guesses a legacy code page. UTF.Unknown knows the other scripts, but on the few accents of a data file it picks Latin
/// pages nearly at random, so those are told apart by which one gives the letters of one language.
/// </summary>
internal static class CodePageGuesser
{
    private const string Symbols = "€£¥¢§©®°±µ·«»–—‘’‚“”„…•™×\u00A0";
    private const string SymbolsBesideDigits = "½¼¾²³ºª´";

    private static readonly string[] Western = ["àâæçéèêëîïôœùûü", "äöüßé", "áéíóúñü¿¡", "áâãàçéêíóôõú", "àèéìòù", "åäöæøé"];

    private static readonly (int CodePage, string[] Alphabets)[] LatinPages =
    [
        (1252, Western),
        (1250, ["ąćęłńóśźż", "áčďéěíňóřšťúůýžäľôĺŕ", "áéíóöőúüű", "ăâîşţ", "čćđšž"]),
        (1254, ["çğıİöşüâ"]),
        (1252, ["áðéíóúýþæö"]),
        (28592, ["ąćęłńóśźż", "áčďéěíňóřšťúůýžäľôĺŕ"]),
        (1257, ["ąčęėįšųūž", "āčēģīķļņšūž"]),
        (850, Western),
        (10000, Western),
    ];

    public static TextEncoding Guess(ReadOnlySpan<byte> text)
    {
        var bytes = text.ToArray();
        var scores = LatinPages.Select(page => (page.CodePage, Score: Score(bytes, page.CodePage, page.Alphabets))).ToList();

        // Western text may mix languages, and is by far the most common.
        scores[0] = (1252, Math.Max(scores[0].Score, Score(bytes, 1252, [string.Concat(Western)]) - 0.02));
        var ranked = scores.OrderByDescending(page => page.Score).ToList();
        var best = new TextEncoding(ranked[0].CodePage);
        if ((IsMostlyRuns(bytes) || ranked[0].Score < 0.5) && OtherScript(bytes) is { } other)
            best = other;
        else if (ranked[0].Score < 0.5)
            best = new TextEncoding(1252);

        var reading = best.Create().GetString(bytes);
        var close = ranked.Where(page => page.Score >= ranked[0].Score - 0.1).Select(page => new TextEncoding(page.CodePage))
            .Distinct().Where(page => page.Create().GetString(bytes) != reading);
        return best with { Certainty = Certainty.Guessed, RunnersUp = [.. close.Take(2).Select(page => page.Name)] };
    }

    private static double Score(byte[] bytes, int codePage, string[] alphabets)
    {
        var text = $" {new TextEncoding(codePage).Create().GetString(bytes)} ";
        var odd = Enumerable.Range(0, text.Length).Where(i => text[i] > 127).ToList();
        return alphabets.Max(alphabet => odd.Count(i => IsLikely(text[i - 1], text[i], text[i + 1], alphabet))) / (double)Math.Max(
            1, odd.Count);
    }

    private static bool IsLikely(char before, char character, char after, string alphabet)
    {
        if (alphabet.Contains(character) || alphabet.Contains(char.ToLowerInvariant(character)))
            return !(char.IsUpper(character) && char.IsLower(before)) && !(character is '¿' or '¡' && char.IsLetter(before));
        var isInsideWord = char.IsLetter(before) && char.IsLetter(after);
        return character is '’' or '\u00A0' || (!isInsideWord && Symbols.Contains(character))
            || (!char.IsLetter(after) && SymbolsBesideDigits.Contains(character));
    }

    /// <summary>Accents stand alone among ASCII letters, while other scripts make whole words of high bytes.</summary>
    private static bool IsMostlyRuns(byte[] bytes) =>
        Enumerable.Range(1, Math.Max(0, bytes.Length - 1))
            .Count(i => bytes[i] > 127 && bytes[i - 1] > 127) * 2.5 > bytes.Count(b => b > 127);

    private static TextEncoding? OtherScript(byte[] bytes)
    {
        foreach (var guess in CharsetDetector.DetectFromBytes(bytes).Details ?? [])
        {
            try
            {
                var encoding = TextEncoding.Named(guess.EncodingName);
                if (!encoding.IsUtf8 && encoding.Create().GetString(bytes).Any(c => c >= 'Ͱ' && char.IsLetter(c)))
                    return encoding;
            }
            catch (OptionException)
            {
                // The detector knows a few encodings that .NET lacks.
            }
        }

        return null;
    }
}
