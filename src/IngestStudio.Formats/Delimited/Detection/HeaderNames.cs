using IngestStudio.Formats.Delimited.Scanning;

namespace IngestStudio.Formats.Delimited.Detection;

/// <summary>Turns header rows into one name per column.</summary>
internal static class HeaderNames
{
    /// <summary>Joins the rows with a space. A name that is missing is empty.</summary>
    /// <param name="remark">Set when the header did not have one name per column.</param>
    public static string[] Of(
        IReadOnlyList<TextRecord> rows, IReadOnlyList<TextRecord> body, int width, Dialect dialect, out string? remark)
    {
        remark = null;
        if (rows is [var only] && !only.HasWidth(width))
            return Mend(only, body, width, dialect, out remark);
        var lines = rows.Select(row => Fit(row.Texts, width)).ToList();

        // A merged cell in a spreadsheet leaves its name over the first of its columns only.
        foreach (var line in lines[..^1].Where(_ => Array.TrueForAll(lines[^1][1..], name => name.Length > 0)))
        {
            for (var i = 1; i < width; i++)
                line[i] = line[i].Length == 0 ? line[i - 1] : line[i];
        }

        return rows.Count == 1 ? lines[0]
            : [.. Enumerable.Range(0, width)
                .Select(i => string.Join(' ', lines.Select(line => line[i].Trim()).Where(part => part is not ("" or "-"))))];
    }

    /// <summary>Distinct, trimmed, non-empty names for a schema.</summary>
    public static string[] ForSchema(IReadOnlyList<string>? names, int width)
    {
        var wanted = Enumerable.Range(0, width).Select(i => names?[i].Trim() is { Length: > 0 } name ? name : $"C{i + 1}").ToArray();
        var (given, taken) = (wanted.ToHashSet(), new HashSet<string>());
        return [.. wanted.Select(name => taken.Add(name) ? name
            : Enumerable.Range(2, width).Select(n => $"{name}_{n}").First(other => !given.Contains(other) && taken.Add(other)))];
    }

    public static string[]? InOtherDelimiter(TextRecord record, int width, string delimiters = DialectCandidates.Usual + " ") => delimiters
        .Select(delimiter => new RecordScanner(new Dialect(delimiter.ToString())).ParseOne(record.Raw))
        .FirstOrDefault(other => other?.Width == width)?.Texts;

    private static string[] Mend(TextRecord header, IReadOnlyList<TextRecord> body, int width, Dialect dialect, out string? remark)
    {
        var (names, scanner) = (header.Texts, new RecordScanner(dialect));
        remark = header.IsSound ? $"The header has {header.Width} names for {width} columns" : "The header has a stray quote";
        string[]? mended = null;
        if (names.Length > width && names.Count(name => name.Length == 0) >= names.Length - width)
        {
            // Only the surplus goes, from the right: a column may really have no name.
            var surplus = Enumerable.Range(0, names.Length).Where(i => names[i].Length == 0).TakeLast(names.Length - width).ToHashSet();
            mended = [.. names.Where((_, i) => !surplus.Contains(i))];
        }
        else if (!header.IsSound)
        {
            mended = Repair.QuoteReadings.WithOneAsText(header.Raw, scanner)
                .FirstOrDefault(fields => fields.Length == width)?.Select(cell => cell.Text).ToArray();
        }

        mended ??= InOtherDelimiter(header, width) ?? Enumerable.Range(1, Math.Min(header.Raw.Length, 4000) - 1)
            .Where(i => header.Raw[i] == dialect.Quote || header.Raw[i - 1] == dialect.Quote)
            .Select(i => scanner.ParseOne(header.Raw.Insert(i, dialect.Delimiter)))
            .FirstOrDefault(other => other is { Extent.LooseQuotes: 0 } && other.Filled == width && other.Width == width)?.Texts;

        if (mended is null && names.Length < width && body.Count > 0
            && body.All(row => row.Fields.Skip(names.Length).All(cell => cell.IsBlank)))
        {
            mended = names;
        }

        // R leaves out the name of its first column, which numbers the rows.
        if (mended is null && names.Length == width - 1 && body.Count > 0
            && (body.Select((row, i) => row.Fields[0].Text == $"{i + 1}")
                .All(isNumbered => isNumbered) || header.Fields.All(cell => cell.IsQuoted)))
        {
            mended = ["", .. names];
        }

        remark += mended is null ? ", so its names may be on the wrong columns." : "; it was mended.";
        return Fit(mended ?? names, width);
    }

    private static string[] Fit(string[] names, int width) => [.. names.Concat(Enumerable.Repeat("", width)).Take(width)];
}
