namespace IngestStudio.Formats.Repair;

internal static class RemedyTraits
{
    /// <summary>What a remedy is called where nothing more is known of its step.</summary>
    public static string Title(this Remedy remedy) => remedy switch
    {
        Remedy.Resplit => "Re-split the line into rows",
        Remedy.Rejoin => "Rejoin the lines",
        Remedy.QuoteAsText => "Treat the quote as text",
        Remedy.RemoveEmptyField => "Remove the surplus empty field",
        Remedy.SplitFusedFields => "Split the fused fields",
        Remedy.UseOtherDelimiter => "Re-split at the row's own delimiter",
        Remedy.Pad => "Pad with nulls",
        Remedy.MergeSurplus => "Merge the surplus fields into a column",
        Remedy.ReplaceInvalidBytes => "Read the invalid bytes as \uFFFD",
        Remedy.EditRow => "Edit the row by hand",
        _ => remedy.ToString(),
    };

    /// <summary>Whether it changes how a column's text becomes values. All other remedies work on the text of rows.</summary>
    public static bool ConvertsColumn(this Remedy remedy) =>
        remedy is Remedy.Convert or Remedy.ReadDayFirst or Remedy.ReadMonthFirst or Remedy.ReadDecimalComma or Remedy.ReadDecimalPoint;
}
