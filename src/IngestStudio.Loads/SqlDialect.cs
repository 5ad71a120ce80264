namespace IngestStudio.Loads;

public enum SqlDialect
{
    TSql,
    DuckDb,
}
