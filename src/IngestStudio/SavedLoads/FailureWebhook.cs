using System.Text;
using System.Text.Json;
using IngestStudio.Formats.Reading;
using IngestStudio.Lake;
using IngestStudio.Loads;

namespace IngestStudio.SavedLoads;

/// <summary>Tells another system that a load failed. The URL is a secret, so no message here repeats it.</summary>
internal static class FailureWebhook
{
    /// <summary>Stands for a stored URL wherever a load is shown.</summary>
    public const string Concealed = "(secret)";

    private const string VariablePrefix = "env:";

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    public static bool IsUrl(string? setting) => setting is not (null or Concealed) && VariableOf(setting) is null;

    public static string? Conceal(string? setting) => IsUrl(setting) ? Concealed : setting;

    public static void Validate(string? setting)
    {
        if (setting == VariablePrefix || (IsUrl(setting) && UrlOf(setting) is null))
            throw new OptionException("A webhook is an http or https URL, or env:VARIABLE for a variable that holds one.");
    }

    /// <summary>Never throws.</summary>
    /// <param name="reveal">Gives the setting, with a stored URL in the clear.</param>
    /// <param name="link">The page that shows the failure, if there is one.</param>
    /// <returns>A sentence on how the call went.</returns>
    public static async Task<string> CallAsync(Func<string?> reveal, SavedLoad load, Guid runId, string error, string? link = null)
    {
        try
        {
            var setting = reveal();
            var variable = VariableOf(setting);
            if (UrlOf(variable is null ? setting : Environment.GetEnvironmentVariable(variable)) is not { } url)
                return $"The webhook was not called: {(variable is null ? "its URL is not stored here" : $"{variable} holds no URL")}.";
            var text = $"The load {load.Name} failed: {error}{(link is null ? "" : $"\n{link}")}";
            var message = new Message(1, "loadFailed", text, load.Name, runId, load.Load.Target, error, link);
            using var handler = new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = !url.IsLoopback };
            using var http = new HttpClient(handler) { Timeout = Patience };
            using var request = new HttpRequestMessage(HttpMethod.Post, url);
            request.Content = new StringContent(JsonSerializer.Serialize(message, LoadDefinition.Json), Encoding.UTF8, "application/json");
            using var answer = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
            return answer.IsSuccessStatusCode ? "The webhook was called." : $"The webhook answered with status {(int)answer.StatusCode}.";
        }
        catch (HttpRequestException fault)
        {
            return $"The webhook could not be reached ({fault.HttpRequestError}).";
        }
        catch (OperationCanceledException)
        {
            return $"The webhook did not answer within {Patience.TotalSeconds} seconds.";
        }
        catch (StudioException fault)
        {
            return $"The webhook was not called: {fault.Message}";
        }
    }

    private static string? VariableOf(string? setting) =>
        setting?.StartsWith(VariablePrefix, StringComparison.Ordinal) == true ? setting[VariablePrefix.Length..] : null;

    private static Uri? UrlOf(string? text) => Uri.TryCreate(text, UriKind.Absolute, out var url) && url.Scheme is "http" or "https"
        ? url : null;

    /// <param name="Text">What chat services show.</param>
    private sealed record Message(
        int FormatVersion, string Event, string Text, string Load, Guid RunId, string Target, string Error, string? Link);
}
