using System.Globalization;
using IngestStudio.Components.Shell;

namespace IngestStudio.Components.Doctor;

/// <summary>Where the raw view looks, and how.</summary>
/// <param name="Offset">Past the end of the file, it means the tail.</param>
/// <param name="IsMarked">Whether the offset is pointed out, with a little text before it, or is just where a page starts.</param>
public sealed record RawPlace(long Offset, bool IsMarked = true, bool IsHex = false)
{
    internal const long Tail = long.MaxValue;
}

internal static class RawPlaceQuery
{
    public static RawPlace RawPlace(this PageAddress address) =>
        new(address["from"] == "tail" ? Doctor.RawPlace.Tail : Number(address["at"] ?? address["from"]), address["at"] is not null,
            address["hex"] == "true");

    public static PageAddress With(this PageAddress address, RawPlace place)
    {
        var offset = place.Offset == Doctor.RawPlace.Tail ? "tail" : place.Offset.ToString(CultureInfo.InvariantCulture);
        return address.With("at", place.IsMarked ? offset : null).With("from", place.IsMarked || place.Offset == 0 ? null : offset)
            .With("hex", place.IsHex ? "true" : null);
    }

    private static long Number(string? text) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : 0;
}
