using IngestStudio.Lake;

namespace IngestStudio.Loads.Catalog;

internal sealed class CatalogException(string message) : StudioException(message);
