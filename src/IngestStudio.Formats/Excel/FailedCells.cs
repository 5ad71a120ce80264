using System.IO.Compression;
using System.Xml;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Formats.Excel;

/// <summary>Finds the cells of an .xlsx sheet that hold an error or an uncalculated formula. ExcelDataReader gives both as empty.</summary>
internal static class FailedCells
{
    private static readonly XmlReaderSettings Settings = new() { CloseInput = true, IgnoreWhitespace = true };

    public static List<Finding> Find(LakeFile file, string sheet, CancellationToken cancellation)
    {
        if (file.ReadRange(0, 2) is not [(byte)'P', (byte)'K'])
            return [];
        using var zip = new ZipArchive(new BufferedStream(file.OpenRead(), 1 << 16));
        var id = Look(zip, "xl/workbook.xml", "name", sheet, "id");
        var target = id is null ? null : Look(zip, "xl/_rels/workbook.xml.rels", "Id", id, "Target");
        using var xml = target is null ? null : Open(zip, target.StartsWith('/') ? target[1..] : $"xl/{target}");
        var (errors, formulas) = (new Tally(), new Tally());
        while (xml?.Read() == true)
        {
            if (xml is not { NodeType: XmlNodeType.Element, LocalName: "c", IsEmptyElement: false })
                continue;
            cancellation.ThrowIfCancellationRequested();
            var (place, type) = (xml.GetAttribute("r"), xml.GetAttribute("t"));
            var (hasFormula, hasValue) = ReadCell(xml);

            // A formula may well give empty text.
            (type == "e" ? errors : hasFormula && !hasValue && type is null or "n" ? formulas : null)?.Add(place);
        }

        Finding?[] findings =
        [
            errors.Describe(file, "an error such as #DIV/0! or #N/A", ""),
            formulas.Describe(file, "a formula that was never calculated", " Open the workbook in a spreadsheet and save it."),
        ];
        return [.. findings.OfType<Finding>()];
    }

    private static (bool HasFormula, bool HasValue) ReadCell(XmlReader xml)
    {
        var (depth, part, hasFormula, hasValue) = (xml.Depth, "", false, false);
        while (xml.Read() && xml.Depth > depth)
        {
            part = xml.NodeType == XmlNodeType.Element ? xml.LocalName : part;
            hasFormula |= part == "f";
            hasValue |= part != "f" && xml.NodeType == XmlNodeType.Text;
        }

        return (hasFormula, hasValue);
    }

    /// <summary>The <paramref name="wanted"/> attribute, in any namespace, of the element whose key has this value.</summary>
    private static string? Look(ZipArchive zip, string part, string key, string value, string wanted)
    {
        using var xml = Open(zip, part);
        while (xml?.Read() == true)
        {
            for (var isMatch = xml.GetAttribute(key) == value; isMatch && xml.MoveToNextAttribute();)
            {
                if (xml.LocalName == wanted)
                    return xml.Value;
            }
        }

        return null;
    }

    private static XmlReader? Open(ZipArchive zip, string part) =>
        zip.Entries.FirstOrDefault(entry => entry.FullName.Replace('\\', '/').Equals(part, StringComparison.OrdinalIgnoreCase)) is { } found
            ? XmlReader.Create(found.Open(), Settings)
            : null;

    private sealed class Tally
    {
        private long _count;
        private string? _first;

        public void Add(string? place) => (_count, _first) = (_count + 1, _first ?? place);

        public Finding? Describe(LakeFile file, string content, string advice)
        {
            var message = _count == 1 ? $"{(_first is null ? "One cell" : $"Cell {_first}")} holds {content}, and is read as null."
                : $"{_count:N0} cells{(_first is null ? "" : $", from {_first} on,")} hold {content}, and are read as null.";
            return _count == 0 ? null : new Finding(FindingKind.NullMarkers, FindingEffect.Noted, $"{file}", message + advice);
        }
    }
}
