namespace IngestStudio.Access;

/// <summary>The least role for a route or a hub method. One that declares none is for Admins only.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class NeedsAttribute(Role role) : Attribute
{
    public Role Role { get; } = role;
}

internal static class RouteNeeds
{
    public static T Needs<T>(this T routes, Role role)
        where T : IEndpointConventionBuilder => routes.WithMetadata(new NeedsAttribute(role));

    /// <summary>Null if nothing was declared. Blazor maps one route out of our reach.</summary>
    public static Role? DeclaredRole(this RouteEndpoint route) => route.Metadata.GetMetadata<NeedsAttribute>()?.Role
        ?? (route.RoutePattern.RawText == "/_framework/opaque-redirect" ? Role.Viewer : null);
}
