namespace IngestStudio.Access;

/// <summary>Each role may do all that the ones before it may. Public only because components take it as a parameter.</summary>
public enum Role
{
    /// <summary>Has no access. As a route's need: open to anyone.</summary>
    None,
    Viewer,
    Engineer,
    Admin,
}
