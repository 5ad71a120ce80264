using IngestStudio.Formats.Delimited;
using IngestStudio.Formats.ParquetFiles;
using IngestStudio.Formats.Reading;
using IngestStudio.Formats.Text;
using IngestStudio.Lake;

namespace IngestStudio.Formats;

/// <summary>Picks a file's format by its content. Its name says nothing.</summary>
internal static class FileFormats
{
    private const int SignatureBytes = 8;

    public static Dataset Open(LakeFile file, OpenContext context)
    {
        if (context.Options.Rules?.For(file) is { } saved)
        {
            context = context with { Options = context.Options.Over(saved) };
            context.Options.Validate();
        }

        var content = new FileContent(file);
        return content.Read(0, SignatureBytes) switch
        {
            [(byte)'P', (byte)'A', (byte)'R', (byte)'1', < (byte)' ' and not ((byte)'\t' or (byte)'\r' or (byte)'\n'), ..] => ParquetDataset.Open(file),
            _ => DelimitedFile.Open(content, context),
        };
    }
}
