namespace IngestStudio.Components.Previews;

/// <summary>The views of a dataset's tab, in the order of the switch. The lower-case name is the URL's <c>view</c>.</summary>
internal enum ViewKind
{
    Table,
    Doctor,
    Raw,
    Chart,
    Schema,
    Profile,
    Metadata,
    History,
    Details,
}
