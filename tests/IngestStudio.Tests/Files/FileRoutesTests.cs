using System.IO.Pipelines;
using System.Net;
using System.Net.Http.Headers;
using IngestStudio.Files;
using IngestStudio.Hosting;
using IngestStudio.Lake;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

namespace IngestStudio.Tests.Files;

public sealed class FileRoutesTests : IAsyncLifetime
{
    private readonly TempLake _lake = new();
    private readonly TempLake _outside = new();
    private readonly HttpClient _http = new();
    private WebApplication _app = null!;

    public async ValueTask InitializeAsync()
    {
        _app = StudioApp.Build(new StudioOptions { Lake = _lake.Root, Home = _outside.Root, Urls = "http://127.0.0.1:0" });
        await _app.StartAsync();
        _http.BaseAddress = new Uri(_app.Urls.First());
    }

    public async ValueTask DisposeAsync()
    {
        _http.Dispose();
        await _app.StopAsync();
        await _app.DisposeAsync();
        _lake.Dispose();
        _outside.Dispose();
    }

    [Fact]
    public async Task A_file_past_the_usual_request_limit_comes_back_as_it_went()
    {
        var bytes = new byte[40 << 20];
        new Random(1).NextBytes(bytes);
        var url = FileRoutes.UrlOf(LakePath.Parse("raw/50% #1 売上.html"));

        Assert.Equal(HttpStatusCode.Created, (await _http.PutAsync(url, new ByteArrayContent(bytes))).StatusCode);
        using var response = await _http.GetAsync(url);

        var downloaded = await response.Content.ReadAsByteArrayAsync();
        Assert.True(bytes.SequenceEqual(downloaded));
        Assert.Equal("application/octet-stream", response.Content.Headers.ContentType?.MediaType);
        Assert.Equal("50% #1 売上.html", response.Content.Headers.ContentDisposition?.FileNameStar);
        _http.DefaultRequestHeaders.Range = new RangeHeaderValue(10, 19);
        Assert.Equal(bytes[10..20], await _http.GetByteArrayAsync(url));
    }

    [Fact]
    public async Task An_upload_replaces_a_file_only_when_told_to()
    {
        var path = _lake.Write("raw/a.csv", "old").Path;

        Assert.Equal(HttpStatusCode.Conflict, (await _http.PutAsync(FileRoutes.UrlOf(path), new StringContent("new"))).StatusCode);
        Assert.Equal("old", File.ReadAllText(_lake.PathOf("raw/a.csv")));
        await _http.PutAsync(FileRoutes.UrlOf(path, overwrite: true), new StringContent("new"));
        Assert.Equal("new", File.ReadAllText(_lake.PathOf("raw/a.csv")));
    }

    [Fact]
    public async Task A_broken_upload_leaves_the_old_file_and_nothing_else()
    {
        var path = _lake.Write("raw/a.csv", "old").Path;
        var body = new Pipe();
        await body.Writer.WriteAsync("half"u8.ToArray());
        await body.Writer.CompleteAsync(new IOException("The line went dead."));
        var files = _app.Services.GetRequiredService<LakeFiles>();

        await Assert.ThrowsAsync<LakeException>(() =>
            files.UploadAsync(path, body.Reader.AsStream(), overwrite: true, CancellationToken.None));

        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(_lake.PathOf("raw")))));
    }

    [Theory]
    [InlineData("../secret.txt")]
    [InlineData("link/secret.txt")]
    [InlineData("")]
    public async Task No_path_leads_out_of_the_lake(string path)
    {
        _outside.Write("secret.txt", "secret");
        Directory.CreateSymbolicLink(_lake.PathOf("link"), _outside.Root);
        var url = $"/api/files/content?overwrite=true&path={Uri.EscapeDataString(path)}";

        Assert.InRange((int)(await _http.GetAsync(url)).StatusCode, 400, 404);
        Assert.InRange((int)(await _http.PutAsync(url, new StringContent("changed"))).StatusCode, 400, 404);
        Assert.Equal("secret", File.ReadAllText(_outside.PathOf("secret.txt")));
    }
}
