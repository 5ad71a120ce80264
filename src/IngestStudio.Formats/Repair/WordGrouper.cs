using IngestStudio.Formats.Delimited.Scanning;

namespace IngestStudio.Formats.Repair;

/// <summary>Groups the pieces of a row that was split at every space into cells, where values hold spaces too.</summary>
internal static class WordGrouper
{
    /// <summary>The likeliest grouping and whether it is clearly so; null if there is none.</summary>
    public static (Field[] Row, bool IsClear)? Best(Field[] pieces, RowShapes shapes, int mostSurplus)
    {
        var surplus = pieces.Length - shapes.Width;
        if (surplus < 0 || surplus > mostSurplus)
            return null;

        // For each number of surplus pieces used up so far, the two best groupings.
        var best = new List<(double Score, Field[] Cells)>[surplus + 1];
        best[0] = [(0, [])];
        for (var column = 0; column < shapes.Width; column++)
        {
            var next = new List<(double Score, Field[] Cells)>[surplus + 1];
            for (var used = 0; used <= surplus; used++)
            {
                for (var extra = 0; best[used] is not null && used + extra <= surplus; extra++)
                {
                    var group = pieces[(column + used)..(column + used + extra + 1)];
                    if (extra > 0 && Array.Exists(group, piece => piece.IsQuoted))
                        break;
                    var cell = extra == 0 ? group[0] : new Field(string.Join(' ', group.Select(piece => piece.Text)));
                    if (shapes.Score(column, cell.Text) is var score && !double.IsFinite(score))
                        continue;
                    var longer = best[used].Select(path => (Score: path.Score + score, Cells: (Field[])[.. path.Cells, cell]));
                    next[used + extra] = [.. longer.Concat(next[used + extra] ?? []).OrderByDescending(path => path.Score).Take(2)];
                }
            }

            best = next;
        }

        return best[surplus] is [var first, .. var rest]
            ? (first.Cells, rest.TrueForAll(other => other.Score <= first.Score - RowShapes.ClearMargin))
            : null;
    }
}
