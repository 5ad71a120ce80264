using System.Net;
using Markdig;
using Markdig.Renderers.Html;
using Markdig.Syntax;
using Markdig.Syntax.Inlines;

namespace IngestStudio.Develop;

/// <summary>Markdown from anyone, as HTML that runs nothing and fetches nothing.</summary>
internal static class SafeMarkdown
{
    // Not the "advanced" set: its generic attributes and media links would let markup through.
    private static readonly MarkdownPipeline Pipeline =
        new MarkdownPipelineBuilder().DisableHtml().UsePipeTables().UseEmphasisExtras().UseAutoLinks().Build();

    public static string ToHtml(string markdown)
    {
        try
        {
            var document = Markdown.Parse(markdown, Pipeline);
            foreach (var link in document.Descendants<AutolinkInline>().Where(link => !link.IsEmail && !IsSafe(link.Url)).ToList())
                link.ReplaceBy(new LiteralInline(link.Url));
            foreach (var link in document.Descendants<LinkInline>().ToList())
            {
                if (link is { IsImage: true, FirstChild: null })
                    link.AppendChild(new LiteralInline("image"));
                link.IsImage = false;
                if (!IsSafe(link.Url))
                    link.ReplaceBy(new ContainerInline());
                else if (link.Url is not ['/', ..])
                    link.GetAttributes().AddProperty("target", "_blank");
            }

            return document.ToHtml(Pipeline);
        }
        catch (ArgumentException)
        {
            // Markdig refuses text that is nested too deeply.
            return $"<pre>{WebUtility.HtmlEncode(markdown)}</pre>";
        }
    }

    private static bool IsSafe(string? url) => url is ['/', >= 'a' and <= 'z', ..]
        || url?.Split(':', 2) is [var scheme, _] && scheme.ToLowerInvariant() is "http" or "https" or "mailto";
}
