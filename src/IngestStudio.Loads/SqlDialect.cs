namespace IngestStudio.Loads;

internal enum SqlDialect
{
    TSql,
    DuckDb,
}
