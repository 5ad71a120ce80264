using System.Buffers.Text;
using System.IO.Compression;
using System.Text;
using IngestStudio.Components.Shell;
using IngestStudio.Develop;
using IngestStudio.Query.Syntax;

namespace IngestStudio.Components.Develop;

/// <summary>A script or notebook that travels within a link.</summary>
internal static class SharedDocument
{
    public const string Segment = "shared";

    /// <summary>Servers and proxies refuse request lines from 8 KB on.</summary>
    private const int LongestLink = 6000;
    private const int MaxBytes = 1 << 20;

    /// <summary>Null if it is too long. Secrets are masked.</summary>
    public static PageAddress? LinkTo(string name, Document document)
    {
        var masked = document with { Cells = [.. document.Cells.Select(cell => cell with { Text = SqlSecrets.Mask(cell.Text) })] };
        var json = Encoding.UTF8.GetBytes(masked.ToJson());
        var packed = new byte[LongestLink];
        if (json.Length > MaxBytes || !BrotliEncoder.TryCompress(json, packed, out var length))
            return null;
        var link = PageAddress.Of(DevelopHub.Segment, Segment)
            .With("name", name).With("text", Base64Url.EncodeToString(packed.AsSpan(0, length)));
        return link.ToString().Length <= LongestLink ? link : null;
    }

    /// <exception cref="DevelopException">The link was cut or changed.</exception>
    public static (string Name, Document Document) Read(PageAddress link)
    {
        var (text, json) = (link["text"] ?? "", new byte[MaxBytes]);
        var document = Base64Url.IsValid(text) && BrotliDecoder.TryDecompress(Base64Url.DecodeFromChars(text), json, out var length)
            ? Document.Parse(Encoding.UTF8.GetString(json, 0, length), "The script in this link")
            : null;
        return document is { Cells.Count: <= Document.MaxCells } && (document.IsNotebook || document.Cells is [{ IsSql: true }])
            && document.Cells.All(cell => cell is not null)
            ? (link["name"] is { Length: > 0 } name ? name : "Shared script", document)
            : throw new DevelopException("This link is incomplete. It may have been cut when it was sent; ask for it again.");
    }
}
