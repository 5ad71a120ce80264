using System.Text;
using IngestStudio.Formats.Delimited.Detection;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Formats.Tests.Delimited;

public sealed class DetectionTests
{
    private const string Columns = "id long, town text, price decimal(18,2)";
    private const string Body = "1,Åre,2.50\n2,Nîmes,13.00\n3,Köln,7.25\n";
    private const string Clean = "id,town,price\n" + Body;
    private static readonly string[] Rows = ["1|Åre|2.50", "2|Nîmes|13.00", "3|Köln|7.25"];

    static DetectionTests() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    [Theory]
    [InlineData(";", "\r\n")]
    [InlineData("\t", "\r")]
    [InlineData("|", "\n")]
    [InlineData(" ", "\n")]
    [InlineData(", ", "\n")]
    [InlineData(" | ", "\n")]
    [InlineData("||", "\n")]
    [InlineData("~|~", "\n")]
    [InlineData("::", "\n")]
    [InlineData(":", "\n")]
    [InlineData("^", "\n")]
    [InlineData("¦", "\n")]
    [InlineData("\u0001", "\n")]
    [InlineData("\u001F", "\u001E")]
    [InlineData(",", ";")]
    [InlineData(",", "|")]
    [InlineData("|", "~")]
    [InlineData(",", "@@")]
    [InlineData("*", "~")]
    [InlineData(",", "\u2028")]
    public void Any_delimiter_and_terminator_is_found(string delimiter, string terminator)
    {
        var table = Table.Of(string.Concat(Clean.Select(c => c == ',' ? delimiter : c == '\n' ? terminator : $"{c}")));
        Assert.Equal((delimiter, terminator, Columns),
            (table.Dataset.Settings!.Delimiter.Value, table.Dataset.Settings.RowTerminator.Value, table.Columns));
        Assert.Equal(Rows, table.Rows);
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("utf-32", false)]
    [InlineData("windows-1252", false)]
    public void Any_encoding_reads_alike_and_offsets_count_the_files_own_bytes(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] mark = marked ? encoding.GetPreamble() : [];
        var table = Table.Of([.. mark, .. encoding.GetBytes(Clean + "4,Brno\n5,Gent,1.00\n")]);
        Assert.Equal([.. Rows, "5|Gent|1.00"], table.Rows);
        Assert.Equal(mark.Length + encoding.GetByteCount(Clean),
            table.Findings.Single(finding => finding.Effect == FindingEffect.Rejected).ByteOffset);
    }

    [Theory]
    [InlineData("windows-1250", "Łódź", "Świętochłowice")]
    [InlineData("windows-1251", "Санкт-Петербург", "Нижний Новгород и область")]
    [InlineData("windows-1252", "São João – 5 €", "L’Haÿ-les-Roses été")]
    [InlineData("windows-1254", "Eskişehir", "Iğdır")]
    [InlineData("shift_jis", "東京都のはずれにある町", "おおさかふ、きょうとふ")]
    [InlineData("macintosh", "Besançon été", "Genève")]
    [InlineData("ibm850", "Müllheim Süd", "Köln")]
    public void Legacy_code_pages_are_guessed_and_said_to_be(string name, string first, string second)
    {
        var table = Table.Of(Encoding.GetEncoding(name).GetBytes($"id;town\n1;{first}\n2;{second}\n"));
        Assert.Equal([$"1|{first}", $"2|{second}"], table.Rows);
        Assert.Equal("guessed-encoding@0", table.Found(FindingEffect.Noted));
    }

    [Fact]
    public void A_code_page_is_found_when_its_first_odd_byte_comes_late()
    {
        var table = Table.Of(
            Encoding.Latin1.GetBytes("id,town\n" + string.Concat(Enumerable.Range(0, 90_000).Select(i => $"{i},Leeds\n")) + "7,Málaga\n"));
        Assert.Equal(("7|Málaga", 90_001, "windows-1252"), (table.Rows.Last(), table.Cells.Count, table.Dataset.Settings!.Encoding.Value));
    }

    [Fact]
    public void One_bad_byte_in_utf8_costs_one_row()
    {
        var table = Table.Of([.. Encoding.UTF8.GetBytes(Clean + "4,Br"), 0xFF, .. "no,1.00\n"u8]);
        Assert.Equal(Rows, table.Rows);
        Assert.Equal("invalid-bytes@5", table.Found(FindingEffect.Rejected));
    }

    [Theory]
    [InlineData("sep=,\n" + Clean, "separator-hint@1")]
    [InlineData("Prices, by town\n\n" + Clean, "title@1 empty-line@2")]
    [InlineData("Prices,,\nAs of,2024-01-31,\n,,\n" + Clean, "title@1 title@2 empty-line@3")]
    [InlineData("# one\n# two, three, four\n" + Clean, "comment@1 comment@2")]
    [InlineData("id,town,price\n--,----,-----\n" + Body + "\n(3 rows affected)\n", "comment@2 empty-line@6 footer@7")]
    [InlineData("id,town,price\n1,Åre,2.50\n\n# note\n,,\n2,Nîmes,13.00\n3,Köln,7.25\n", "empty-line@3 comment@4 empty-line@5")]
    [InlineData("id,town,price\n1,Åre,2.50\n\uFEFFid,town,price\n2,Nîmes,13.00\n\"id\",town,price\n3,Köln,7.25\n",
        "repeated-header@3 repeated-header@5")]
    [InlineData(Clean + "Total,,22.75\n", "footer@5")]
    [InlineData("```csv\n" + Clean + "```\n", "comment@1 comment@6")]
    [InlineData("id, town, price\n1, Åre, 2.50\n2,\"Nîmes\", 13.00\n3, Köln, 7.25\n", "")]
    [InlineData("id,town,price;\n1,Åre,2.50;\n2,Nîmes,13.00;\n3,Köln,7.25;\n", "")]
    [InlineData("id,town,price\n\"1,\"\"Åre\"\",2.50\"\n\"2,Nîmes,13.00\"\n3,Köln,7.25\n", "")]
    [InlineData("id,town,price\n1,Åre,2.50\n\fID,Town,Price\n2,Nîmes,13.00\nSubtotal,,15.50\n3,Köln,7.25\n",
        "repeated-header@3 subtotal@5")]
    [InlineData(Clean + "price,town,id\n1,Brno,4\n", "second-table@5")]
    [InlineData(Clean + ",,22.75\n", "footer@5")]
    [InlineData(Clean + ",,\n,,22.75\n", "empty-line@5 footer@6")]
    [InlineData(Clean + "\nStores\nstore,owner,rent\n7,Mill,100.00\n", "empty-line@5 second-table@6")]
    [InlineData(Clean + "End of report\n", "footer@5")]
    [InlineData(Clean + "\u001A", "end-of-file-mark@5")]
    [InlineData(Clean + "\nstore,opened\n4,2020-01-01\n", "empty-line@5 second-table@6")]
    [InlineData(Clean + "\nStores\nstore,owner,size\nNorth,Co-op,large\n", "empty-line@5 second-table@6")]
    [InlineData(Clean + "a,b,c,d\n1,2,3,4\n5,6,7,8\n", "second-table@5")]
    [InlineData("id,town,price,\n1,Åre,2.50,\n2,Nîmes,13.00,\n3,Köln,7.25,\n", "")]
    [InlineData("id,town,price\n1,Åre,2.50,\n2,Nîmes,13.00,\n3,Köln,7.25,\n", "")]
    [InlineData("id,town,price,\n" + Body, "")]
    [InlineData("id,town,price\n1,Åre,2.50\n2,Nîmes,13.00,\n3,Köln,7.25\u001A", "")]
    [InlineData("id,town,price\r\n1,Åre,2.50\n2,Nîmes,13.00\r3,Köln,7.25", "")]
    [InlineData("id   town    price\n 1   Åre      2.50\n 2   Nîmes   13.00\n 3   Köln     7.25\n", "")]
    public void What_is_not_data_is_skipped_and_reported(string text, string skipped)
    {
        var table = Table.Of(text);
        Assert.Equal((Columns, skipped, ""), (table.Columns, table.Found(FindingEffect.Skipped), table.Found(FindingEffect.Rejected)));
        Assert.Equal(Rows, table.Rows);
    }

    [Theory]
    [InlineData(Clean + "#4,Brno,1.00\n", "wrong-type@5")]
    [InlineData(Clean + "4,\",1.00\n5,\",2.00\n", "unclosed-quote@5 unclosed-quote@6")]
    [InlineData(Clean + "4,Brno\n5,Gent\n", "too-few-fields@5 too-few-fields@6")]
    [InlineData(Clean + "4,Br", "too-few-fields@5")]
    [InlineData(Clean + "\n4,Brno,1,2,3,4", "too-many-fields@6")]
    [InlineData("id,town,price\n0,Oslo\n" + Body, "too-few-fields@2")]
    [InlineData("0,Oslo\n" + Body, "too-few-fields@1")]
    [InlineData(Clean + "4;Brno;1.00\n", "other-delimiter@5")]
    [InlineData(Clean + "4,\"Brno,1.00\n", "unclosed-quote@5")]
    [InlineData(Clean + "4,\"Br\"no\",1.00\n", "stray-quote@5")]
    [InlineData(Clean + "4,Br\nno,1.00\n", "split-row@5")]
    [InlineData(Clean + "4,Brno,1.00,5,Gent,2.00\n", "lost-row-terminators@5")]
    public void A_malformed_row_is_never_taken_for_a_title_or_footer(string text, string rejected)
    {
        var table = Table.Of(text);
        Assert.Equal(rejected, table.Found(FindingEffect.Rejected));
        Assert.Equal(Rows, table.Rows);
    }

    [Theory]
    [InlineData(Body, "C1 C2 C3", 3)]
    [InlineData("name,town\nMill,Åre\nDock,Gent\n", "name town", 2)]
    [InlineData("Mill,Åre\nDock,Gent\nYard,Åre\n", "C1 C2", 3)]
    [InlineData("town,2021,2022,2023\nÅre,5,6,7\nGent,8,9,10\n", "town 2021 2022 2023", 2)]
    [InlineData("name,age\nMill,unknown\nDock,5\nYard,6\nPier,7\n", "name age", 4)]
    [InlineData("part,mass,length\nname,kg,m\nbolt,1,2\nnut,3,4\n", "part name/mass kg/length m", 2)]
    [InlineData(",Sales,,Costs,\ntown,Q1,Q2,Q1,Q2\nÅre,1,2,3,4\nGent,5,6,7,8\n", "town/Sales Q1/Sales Q2/Costs Q1/Costs Q2", 2)]
    [InlineData("id,town,price\n,,EUR\n" + Body, "id/town/price EUR", 3)]
    [InlineData("|id|town|\n|---|---|\n|1|Gent|\n|2|Cork|\n", "C1 id town", 2)]
    [InlineData("town,n,day\nÅre,TBD,pending\nGent,1,2024-01-01\nCork,2,2024-01-02\n", "town n day", 3)]
    [InlineData("town,n,m\nGent,1,1\nCork,2,2\n\nBrno,soon,later\nOslo,3,3\nLund,4,4\n", "town n m", 5)]
    [InlineData("address1,sku1\nMill Road,AB12\nDock Lane,CD34\nYard End,EF56\n", "address1 sku1", 3)]
    [InlineData("#1001,Mill,2\n#1002,Dock,3\n#1003,Yard,4\n", "C1 C2 C3", 3)]
    [InlineData(",a,b,\n0,1,2\n1,3,4\n2,5,6\n3,7,8\n", "C1 a b", 4)]
    [InlineData("code,n\n7,1\n#N/A,\n8,2\n", "code n", 3)]
    [InlineData(",a,a\n0,1,2\n1,3,4\n", "C1 a a_2", 2)]
    [InlineData("\"x\",\"y\"\n\"1\",5,6\n\"2\",7,8\n", "C1 x y", 2)]
    [InlineData(",id,town,price\n" + Body, "id town price", 3)]
    [InlineData("id;town;price\n" + Body, "id town price", 3)]
    [InlineData("id,town,price\n", "id town price", 0)]
    [InlineData("amount\n1,5\n22,25\n3,75\n", "amount", 3)]
    [InlineData("name\nOld Mill\nNew Dock, north\nYard\n", "name", 3)]
    public void Headers_are_told_from_data(string text, string names, int rows)
    {
        var table = Table.Of(text);
        Assert.Equal(names.Split(names.Contains('/') ? '/' : ' '), table.Dataset.Schema.Select(column => column.Name));
        Assert.Equal((rows, ""), (table.Cells.Count, table.Found(FindingEffect.Rejected)));
    }

    [Theory]
    [InlineData("1,\"a \"\"b\"\", c\"", "a \"b\", c")]
    [InlineData("1,\"a \\\"b\\\", c\"", "a \"b\", c")]
    [InlineData("1,a\\, c", "a, c")]
    [InlineData("1,'it''s, c'", "it's, c")]
    [InlineData("1,C:\\new\\table", "C:\\new\\table")]
    [InlineData("1,3\" nail", "3\" nail")]
    [InlineData("1, \"a, c\" ", "a, c")]
    [InlineData("1,\"a\r\nb\"", "a\r\nb")]
    [InlineData("1,\"\"", "")]
    [InlineData("1,", null)]
    public void Quotes_and_escapes_are_found(string row, string? value) =>
        Assert.Equal([value, "x", "y"], Table.Of($"n,note\n{row}\n2,x\n3,y\n").Cells.Select(cells => cells[1]));

    [Fact]
    public void An_inch_mark_does_not_close_the_quote_of_the_row_above()
    {
        var table = Table.Of(Clean + "4,\"Brno,1.00\n5,pipe 12\",2.00\n6,\"a,b\nc,d\",3.00\n");
        Assert.Equal([.. Rows, "5|pipe 12\"|2.00", "6|a,b\nc,d|3.00"], table.Rows);
        Assert.Equal("unclosed-quote@5", table.Found(FindingEffect.Rejected));
    }

    [Fact]
    public void Where_every_field_is_quoted_an_empty_one_is_null() =>
        Assert.Equal(["1|∅", "2|x"], Table.Of("\"n\",\"note\"\n\"1\",\"\"\n\"2\",\"x\"\n").Rows);

    [Fact]
    public void A_choice_wins_over_detection_and_is_marked()
    {
        var table = Table.Of("skip me\na;b,c\n1;2,3\n", new ReadOptions { Delimiter = ",", HasHeader = false, SkipRows = 1 });
        Assert.Equal(["a;b|c", "1;2|3"], table.Rows);
        var settings = table.Dataset.Settings!;
        Assert.Equal((true, true, false), (settings.Delimiter.IsChosen, settings.HasHeader.IsChosen, settings.Quote.IsChosen));
    }

    [Fact]
    public void A_close_call_offers_its_runner_up()
    {
        var settings = Table.Of("a;b,c\nd;e,f\ng;h,i\n").Dataset.Settings!;
        Assert.Equal([",", ";"], settings.Delimiter.RunnersUp.Append(settings.Delimiter.Value).Order(StringComparer.Ordinal));
        Assert.Equal([!settings.HasHeader.Value], settings.HasHeader.RunnersUp);
    }

    [Fact]
    public void A_link_with_many_parameters_is_judged_without_backtracking() =>
        Assert.Equal(CellForm.Words, CellForm.Of("https://example.org/?q" + string.Concat(Enumerable.Repeat(",k=dg==", 60)) + " x"));

    [Fact]
    public void Binary_data_is_refused() =>
        Assert.Contains("data.csv: This is not text",
            Assert.Throws<ReadException>(() => Table.Of([.. Enumerable.Range(1, 250).Select(i => (byte)i)])).Message);
}
