using System.IO.Compression;

namespace IngestStudio.Testing;

/// <summary>Writes .xlsx files from the XML of their rows. Cell style 1 is a date, and 2 is the format <c>00000</c>.</summary>
public static class Workbooks
{
    private const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    public static byte[] Of(params (string Name, string Rows)[] sheets)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            var names = sheets.Select((sheet, i) => $"<sheet name='{sheet.Name}' sheetId='{i + 1}' r:id='r{i}'/>");
            var links = sheets.Select((_, i) =>
                $"<Relationship Id='r{i}' Type='{Relations}/worksheet' Target='worksheets/sheet{i + 1}.xml'/>");
            Add(zip, "xl/workbook.xml", $"<workbook {Main} xmlns:r='{Relations}'><sheets>{string.Concat(names)}</sheets></workbook>");
            Add(zip, "xl/_rels/workbook.xml.rels",
                "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                + $"{string.Concat(links)}</Relationships>");
            Add(zip, "xl/styles.xml", $"<styleSheet {Main}><numFmts><numFmt numFmtId='164' formatCode='00000'/></numFmts><cellXfs>"
                + "<xf numFmtId='0'/><xf numFmtId='14' applyNumberFormat='1'/><xf numFmtId='164' applyNumberFormat='1'/>"
                + "</cellXfs></styleSheet>");
            foreach (var (i, sheet) in sheets.Index())
                Add(zip, $"xl/worksheets/sheet{i + 1}.xml", $"<worksheet {Main}><sheetData>{sheet.Rows}</sheetData></worksheet>");
        }

        return bytes.ToArray();
    }

    private static void Add(ZipArchive zip, string name, string xml)
    {
        using var entry = new StreamWriter(zip.CreateEntry(name).Open());
        entry.Write(xml);
    }
}
