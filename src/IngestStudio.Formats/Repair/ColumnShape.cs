namespace IngestStudio.Formats.Repair;

/// <summary>
/// How likely a text is as a value of one column, learned from its sound rows. Four models back each other up: the values
/// themselves, their masks (<c>AA-9999</c>), their skeletons (<c>xx-xxxx</c>), and which kind of character follows which.
/// </summary>
internal sealed class ColumnShape
{
    private const char Edge = '\0';
    private const double Symbols = 40;
    private const int LongestMasked = 80;

    private readonly Dictionary<string, int> _values = [];
    private readonly Dictionary<string, int> _masks = [];
    private readonly Dictionary<string, int> _skeletons = [];
    private readonly Dictionary<(char, char), int> _pairs = [];
    private readonly Dictionary<char, (int Total, int Distinct)> _followers = [];
    private readonly Dictionary<char, int> _symbols = [];
    private readonly int _count;
    private readonly int _symbolCount;

    public ColumnShape(IEnumerable<string> cells)
    {
        foreach (var cell in cells)
        {
            var mask = Mask(cell);
            _count++;
            Add(_values, cell);
            Add(_masks, mask);
            Add(_skeletons, Skeleton(mask));
            var previous = Edge;
            foreach (var symbol in mask.Append(Edge))
            {
                var (total, distinct) = _followers.GetValueOrDefault(previous);
                _followers[previous] = (total + 1, distinct + (Add(_pairs, (previous, symbol)) == 1 ? 1 : 0));
                Add(_symbols, symbol);
                _symbolCount++;
                previous = symbol;
            }
        }
    }

    public double EmptyShare => _count == 0 ? 0 : _values.GetValueOrDefault("") / (double)_count;

    public bool IsWithoutDigits => _symbols.ContainsKey('a') && !_symbols.ContainsKey('9');

    /// <summary>Whether values are often several words.</summary>
    public bool IsProse =>
        _symbols.GetValueOrDefault(' ') * 2 >= _count && _symbols.GetValueOrDefault('a') > _symbols.GetValueOrDefault('9');

    /// <summary>
    /// The logarithm of the probability, leaving out which digit or letter stands in each place. That part is the same for
    /// every way of cutting one row, so scores of readings can be compared.
    /// </summary>
    public double Score(string cell)
    {
        var mask = Mask(cell);
        var score = Chain(mask);
        if (cell.Length <= LongestMasked)
        {
            var alphanumerics = "9Aa".Sum(symbol => _symbols.GetValueOrDefault(symbol)) + 1.5;
            var kinds = mask.Where(IsAlphanumeric).Sum(symbol => Math.Log((_symbols.GetValueOrDefault(symbol) + 0.5) / alphanumerics));
            score = BackOff(_skeletons, Skeleton(mask), kinds, score);
            score = BackOff(_masks, mask, 0, score);
        }

        return BackOff(_values, cell, mask.Sum(symbol => symbol == '9' ? Math.Log(10) : IsAlphanumeric(symbol) ? Math.Log(26) : 0), score);
    }

    private static bool IsAlphanumeric(char symbol) => symbol is '9' or 'A' or 'a';

    private static string Mask(string cell) => string.Create(cell.Length, cell, static (mask, text) =>
    {
        for (var i = 0; i < text.Length; i++)
        {
            mask[i] = char.IsDigit(text[i]) ? '9' : char.IsUpper(text[i]) ? 'A' : char.IsLetter(text[i])
                ? 'a' : text[i] is > '\0' and < '\x7F' ? text[i] : '¤';
        }
    });

    private static string Skeleton(string mask) => mask.Replace('9', 'x').Replace('A', 'x').Replace('a', 'x');

    private static int Add<T>(Dictionary<T, int> counts, T key)
        where T : notnull => counts[key] = counts.GetValueOrDefault(key) + 1;

    /// <summary>Witten-Bell smoothing: the more distinct keys a model has seen, the more it leaves to the next one.</summary>
    private double BackOff(Dictionary<string, int> counts, string key, double offset, double fallback)
    {
        var novelty = Math.Max(1, counts.Count);
        var (seen, unseen) = (Math.Log(counts.GetValueOrDefault(key)) + offset, Math.Log(novelty) + fallback);
        return Math.Max(seen, unseen) + Math.Log(1 + Math.Exp(-Math.Abs(seen - unseen))) - Math.Log(_count + novelty);
    }

    private double Chain(string mask)
    {
        var (score, previous) = (0.0, Edge);
        foreach (var symbol in mask.Append(Edge))
        {
            var alone = (_symbols.GetValueOrDefault(symbol) + (1 / Symbols)) / (_symbolCount + 1);
            var (total, distinct) = _followers.GetValueOrDefault(previous, (0, 1));
            score += Math.Log((_pairs.GetValueOrDefault((previous, symbol)) + (distinct * alone)) / (total + distinct));
            previous = symbol;
        }

        return score;
    }
}
