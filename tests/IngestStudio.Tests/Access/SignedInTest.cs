using System.Net.Http.Json;
using IngestStudio.Access;
using IngestStudio.Audit;
using IngestStudio.Tests.Develop;
using IngestStudio.Tests.Server;

namespace IngestStudio.Tests.Access;

/// <summary>A studio in token mode, with a token for each role and a clock that can be put forward.</summary>
public abstract class SignedInTest : ServerTest
{
    protected static Dictionary<string, string?> Tokens => new()
    {
        ["INGESTSTUDIO_TOKEN"] = TokenOf(Role.Admin),
        ["INGESTSTUDIO_ENGINEER_TOKEN"] = TokenOf(Role.Engineer),
        ["INGESTSTUDIO_VIEWER_TOKEN"] = TokenOf(Role.Viewer),
    };

    private protected FastClock Clock { get; } = new();

    protected static string TokenOf(Role role) => $"a-token-for-the-{role}";

    private protected static IDisposable As(Role role) => new Caller($"the {role}", role).Enter();

    private protected static List<AuditEntry> AuditOf(TestStudio studio, string? search = null)
    {
        using var admin = As(Role.Admin);
        return studio.Get<AuditReader>().List(search, limit: 1000);
    }

    private protected static async Task<HttpResponseMessage> SendAsync(
        TestStudio studio, string? token, string method, string path, object? body = null)
    {
        using var request = new HttpRequestMessage(new(method), path) { Content = body is null ? null : JsonContent.Create(body) };
        request.Headers.Authorization = token is null ? null : new("Bearer", token);
        return await studio.Http.SendAsync(request);
    }

    private protected Task<TestStudio> StartAsync(Dictionary<string, string?> settings) =>
        TestStudio.StartAsync(Lake, Home, clock: Clock, settings: settings);

    private protected sealed class FastClock : TimeProvider
    {
        public TimeSpan Ahead { get; set; }

        public override DateTimeOffset GetUtcNow() => base.GetUtcNow() + Ahead;
    }
}
