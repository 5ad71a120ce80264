using IngestStudio.Lake;

namespace IngestStudio.Formats.ParquetFiles;

/// <summary>The rows or their schema cannot be stored in Parquet.</summary>
internal sealed class WriteException(string message) : StudioException(message);
