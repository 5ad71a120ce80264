using System.Security.Cryptography;
using System.Text;
using IngestStudio.Hosting;

namespace IngestStudio.Access;

/// <summary>The tokens of token mode: one for each role at most. The Admin's is made and kept in the home unless it is given.</summary>
internal sealed class AccessTokens
{
    public const string AdminVariable = "INGESTSTUDIO_TOKEN";

    private const int ShortestToken = 16;

    private static readonly (Role Role, string Name)[] Variables =
        [(Role.Admin, AdminVariable), (Role.Engineer, "INGESTSTUDIO_ENGINEER_TOKEN"), (Role.Viewer, "INGESTSTUDIO_VIEWER_TOKEN")];

    // Only hashes are compared, so the time that a comparison takes tells nothing about a token.
    private readonly Dictionary<string, Role> _roles = [];

    /// <exception cref="HostException">A token is weak, or is given for two roles.</exception>
    public AccessTokens(IConfiguration settings, string home)
    {
        foreach (var (role, variable) in Variables)
        {
            var token = settings[variable]?.Trim() is { Length: > 0 } given ? given : role == Role.Admin ? Generated = Kept(home) : null;
            if (token is null)
                continue;
            if (token.Length < ShortestToken || token.Any(letter => letter is <= ' ' or > '~'))
            {
                throw new HostException(
                    $"{variable} must be at least {ShortestToken} ASCII characters without spaces. Make one with: openssl rand -hex 24");
            }

            if (!_roles.TryAdd(HashOf(token), role))
                throw new HostException($"{variable} is also the token of the {_roles[HashOf(token)]} role. Give each role its own.");
        }
    }

    /// <summary>The Admin's token if nobody gave one, to be printed.</summary>
    public string? Generated { get; }

    public static bool AreIn(IConfiguration settings) => Variables.Any(variable => !string.IsNullOrWhiteSpace(settings[variable.Name]));

    /// <param name="name">What the holder calls themselves. Nothing proves it, so the token is always named too.</param>
    public Caller? HolderOf(string token, string name = "") => HashOf(token.Trim()) is var hash && _roles.TryGetValue(hash, out var role)
        ? new Caller(name is "" ? $"{role} token" : $"{name} ({role} token)", role) { TokenHash = hash }
        : null;

    public bool StillAdmit(Caller caller) => caller.TokenHash is { } hash && _roles.TryGetValue(hash, out var role) && role == caller.Role;

    private static string HashOf(string token) => Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(token)));

    private static string Kept(string home)
    {
        var path = Path.Join(home, "keys", "access-token");
        try
        {
            using var onlyMaker = FileLock.Take(Path.Join(home, "locks", "access-token"));
            if (File.Exists(path) && File.ReadAllText(path).Trim() is { Length: >= ShortestToken } existing)
                return existing;
            var token = RandomNumberGenerator.GetHexString(48, lowercase: true);
            PrivateFile.Write(path, Encoding.ASCII.GetBytes(token));
            return token;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new HostException($"{path}: the access token cannot be kept here. {error.Message} Set {AdminVariable}.", error);
        }
    }
}
