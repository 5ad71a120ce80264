using MudBlazor;

namespace IngestStudio.Components.Shell;

/// <summary>Colours and type. Style sheets use them through the <c>--mud-palette-*</c> variables.</summary>
internal static class StudioTheme
{
    public const string Font = "-apple-system, BlinkMacSystemFont, \"Segoe UI\", Inter, system-ui, sans-serif";

    public static MudTheme Theme { get; } = new()
    {
        PaletteLight = new PaletteLight
        {
            Primary = "#2458d3",
            Secondary = "#59616e",
            Info = "#2458d3",
            Success = "#17753f",
            Warning = "#8f5a00",
            Error = "#bd2b2b",
            Background = "#ffffff",
            BackgroundGray = "#f6f7f9",
            Surface = "#ffffff",
            TextPrimary = "#1c2128",
            TextSecondary = "#59616e",
            ActionDefault = "#59616e",
            LinesDefault = "#dfe2e7",
            LinesInputs = "#c4c9d1",
            Divider = "#dfe2e7",
            TableLines = "#eceef1",
            TableHover = "#1c21280d",
            OverlayDark = "#10141c52",
        },
        PaletteDark = new PaletteDark
        {
            Primary = "#7ea8ff",
            PrimaryContrastText = "#0e1420",
            Secondary = "#a0a8b5",
            Info = "#7ea8ff",
            Success = "#5fc98a",
            Warning = "#e5b14f",
            Error = "#ff8f88",
            ErrorContrastText = "#200e0e",
            Background = "#181b20",
            BackgroundGray = "#121418",
            Surface = "#1f232a",
            TextPrimary = "#e2e5ea",
            TextSecondary = "#a0a8b5",
            TextDisabled = "#666e7a",
            ActionDefault = "#a0a8b5",
            ActionDisabled = "#666e7a",
            LinesDefault = "#2e333c",
            LinesInputs = "#454c58",
            Divider = "#2e333c",
            TableLines = "#24282f",
            TableHover = "#ffffff0f",
            OverlayDark = "#00000080",
        },
        LayoutProperties = new LayoutProperties { DefaultBorderRadius = "5px" },
        Typography = new Typography
        {
            Default = Text(new DefaultTypography { FontFamily = Font.Replace("\"", "", StringComparison.Ordinal).Split(", ") }),
            Body1 = Text(new Body1Typography()),
            Body2 = Text(new Body2Typography()),
            Subtitle1 = Text(new Subtitle1Typography()),
            Subtitle2 = Text(new Subtitle2Typography(), weight: "600"),
            Caption = Text(new CaptionTypography(), size: "12px"),
            Button = Text(new ButtonTypography { TextTransform = "none" }, weight: "500"),
            H6 = Text(new H6Typography(), size: "15px", weight: "600"),
        },
    };

    private static T Text<T>(T style, string size = "13px", string weight = "400")
        where T : BaseTypography
    {
        (style.FontSize, style.FontWeight, style.LineHeight, style.LetterSpacing) = (size, weight, "1.45", "normal");
        return style;
    }
}
