using IngestStudio.Hosting;

namespace IngestStudio.Access;

internal enum SignInMode
{
    None,
    Token,
    Entra,
}

/// <summary>How users sign in to this server.</summary>
internal sealed record SignInSettings(SignInMode Mode)
{
    public const string Variable = "INGESTSTUDIO_SIGN_IN";

    public bool IsOn => Mode != SignInMode.None;

    /// <summary>Where the browser is sent to sign in and out, if that is another site.</summary>
    public string? ProviderOrigin { get; init; }

    /// <summary>The mode that was asked for, or that the settings imply. Null leaves it to the addresses.</summary>
    public static SignInMode? Chosen(string? flag, IConfiguration settings) => (flag ?? settings[Variable])?.ToLowerInvariant() switch
    {
        "none" => SignInMode.None,
        "token" => SignInMode.Token,
        "entra" => SignInMode.Entra,
        { Length: > 0 } other => throw new HostException($"'{other}' is not a way to sign in. Use none, token or entra."),
        _ when EntraSettings.AreIn(settings) => SignInMode.Entra,
        _ => AccessTokens.AreIn(settings) ? SignInMode.Token : null,
    };
}
