using System.Net;
using Azure.Core;
using Azure.Core.Pipeline;

namespace IngestStudio.AzureStorage.Tests;

/// <summary>Answers the real SDK from a script, in order. Nothing goes to the network.</summary>
internal sealed class ScriptedAzure : HttpMessageHandler
{
    private readonly Queue<(string Request, int Status, string Body, string[] Headers)> _script = new();

    public ScriptedAzure() => Access = new AzureAccess
    {
        Transport = new HttpClientTransport(this),
        FirstPause = TimeSpan.FromMilliseconds(1),
        Credentials = identity => Credential.For(identity),
        Clock = Clock,
    };

    public AzureAccess Access { get; }

    public CountingCredential Credential { get; } = new();

    public SetClock Clock { get; } = new();

    public List<HttpRequestMessage> Sent { get; } = [];

    public int Unused => _script.Count;

    /// <param name="request">The method, and the start of the URL after <c>https://</c>.</param>
    /// <param name="headers">Each as <c>name: value</c>.</param>
    public ScriptedAzure On(string request, int status, string body = "", params string[] headers)
    {
        _script.Enqueue((request, status, body, headers));
        return this;
    }

    public ScriptedAzure Fail(string request, int status, string code) => request.Contains(".dfs.", StringComparison.Ordinal)
        ? On(request, status, $$$"""{"error":{"code":"{{{code}}}","message":"No."}}""",
            $"x-ms-error-code: {code}", "Content-Type: application/json")
        : On(request, status, "", $"x-ms-error-code: {code}");

    public string Header(Index request, string name) => Sent[request].Headers.GetValues(name).Single();

    protected override HttpResponseMessage Send(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        Sent.Add(request);
        var line = $"{request.Method} {request.RequestUri!.AbsoluteUri["https://".Length..]}";
        Assert.True(_script.TryDequeue(out var step), $"The script has ended before {line}");
        Assert.True(line.StartsWith(step.Request, StringComparison.Ordinal), $"Expected {step.Request}, but got {line}");
        var reply = new HttpResponseMessage((HttpStatusCode)step.Status) { Content = new StringContent(step.Body) };
        reply.Content.Headers.ContentType = null;
        foreach (var header in step.Headers.Select(header => header.Split(": ", 2)))
        {
            _ = reply.Headers.TryAddWithoutValidation(header[0], header[1])
                || reply.Content.Headers.TryAddWithoutValidation(header[0], header[1]);
        }

        return reply;
    }

    protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken) =>
        Task.FromResult(Send(request, cancellationToken));

    internal sealed class SetClock : TimeProvider
    {
        public DateTimeOffset Now { get; set; } = DateTimeOffset.UtcNow;

        public override DateTimeOffset GetUtcNow() => Now;
    }

    internal sealed class CountingCredential : TokenCredential
    {
        private int _issued;

        public TimeSpan Lifetime { get; set; } = TimeSpan.FromHours(1);

        public Exception? Failure { get; set; }

        public Identity? Asked { get; private set; }

        public CountingCredential For(Identity identity)
        {
            Asked = identity;
            return this;
        }

        public override AccessToken GetToken(TokenRequestContext requestContext, CancellationToken cancellationToken) =>
            Failure is null ? new($"token{++_issued}", DateTimeOffset.UtcNow + Lifetime) : throw Failure;

        public override ValueTask<AccessToken> GetTokenAsync(TokenRequestContext requestContext, CancellationToken cancellationToken) =>
            new(GetToken(requestContext, cancellationToken));
    }
}
