using System.Security.Claims;
using System.Text.Json;

namespace IngestStudio.Access;

/// <summary>Who asks. It flows with each request, hub call and page event, and into all the work that these start.</summary>
internal sealed record Caller(string Name, Role Role)
{
    private const string ClaimType = "ingeststudio.caller.v1";

    private static readonly AsyncLocal<Caller?> Flowing = new();

    public static Caller Nobody { get; } = new("anonymous", Role.None);

    /// <summary>Whoever uses a studio that has no sign-in.</summary>
    public static Caller Local { get; } = new(Environment.UserName, Role.Admin);

    public static Caller? Current => Flowing.Value;

    /// <summary>One browser's sign-in. Bearer tokens have none.</summary>
    public Guid? Session { get; init; }

    public DateTimeOffset? Expires { get; init; }

    /// <summary>The hash of the access token that was shown, so that a sign-in ends when its token is replaced.</summary>
    public string? TokenHash { get; init; }

    public string? Address { get; init; }

    public static Caller? In(ClaimsPrincipal? user) =>
        user?.FindFirst(ClaimType) is { } claim ? JsonSerializer.Deserialize<Caller>(claim.Value) : null;

    public ClaimsPrincipal ToPrincipal() =>
        new(new ClaimsIdentity([new(ClaimTypes.Name, Name), new(ClaimType, JsonSerializer.Serialize(this))], "IngestStudio"));

    /// <summary>Makes this the <see cref="Current"/> caller until the result is disposed.</summary>
    public IDisposable Enter()
    {
        var scope = new Scope(Flowing.Value);
        Flowing.Value = this;
        return scope;
    }

    public string RefusalOf(string what, Role needed) => this switch
    {
        _ when Name == Nobody.Name && Role == Role.None => $"{what} needs the {needed} role, and nobody is signed in.",
        { Role: Role.None } => $"{Name} has no role in this studio. Ask an administrator for the Viewer, Engineer or Admin role.",
        _ => $"{what} needs the {needed} role, and you have the {Role} role.",
    };

    private sealed class Scope(Caller? outer) : IDisposable
    {
        public void Dispose() => Flowing.Value = outer;
    }
}
