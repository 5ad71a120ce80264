using System.Text;
using System.Text.Unicode;

namespace IngestStudio.Develop;

internal static class ImportedText
{
    /// <summary>SQL Server's tools save scripts as UTF-16 with a mark, or in the Windows code page without one.</summary>
    public static string Decode(byte[] bytes)
    {
        var unmarked = Utf8.IsValid(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
        using var reader = new StreamReader(new MemoryStream(bytes), unmarked, detectEncodingFromByteOrderMarks: true);
        return reader.ReadToEnd();
    }
}
