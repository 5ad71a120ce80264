using System.Diagnostics.CodeAnalysis;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;

namespace IngestStudio.Formats.ParquetFiles.Reading;

/// <summary>Turns whatever bad bytes cause in a decoder into an error that names the file and the place.</summary>
internal static class Damage
{
    public static void Require([DoesNotReturnIf(false)] bool condition, string problem)
    {
        if (!condition)
            Throw(problem);
    }

    public static T Guard<T>(LakeFile file, Func<string> place, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (NotSupportedException error)
        {
            throw ReadException.Unreadable(file, $"The Parquet file cannot be read, at {place()}. {error.Message}", error);
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException or ZstdSharp.ZstdException)
        {
            throw ReadException.Unreadable(file, $"The Parquet file is damaged in {place()}. {error.Message}", error);
        }
        catch (Exception error) when (error is ArgumentException or IndexOutOfRangeException or ArithmeticException
            or InvalidOperationException)
        {
            // The decoders leave most bounds checks to the runtime.
            throw ReadException.Unreadable(file, $"The Parquet file is damaged in {place()}. A length or a value is out of range.", error);
        }
    }

    [DoesNotReturn]
    private static void Throw(string problem) => throw new InvalidDataException(problem);
}
