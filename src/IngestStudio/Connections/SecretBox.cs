using System.Security.Cryptography;
using System.Text;
using IngestStudio.Hosting;
using IngestStudio.Loads;

namespace IngestStudio.Connections;

/// <summary>Encrypts secrets with AES-256-GCM, under a key in the home folder that only its owner can read.</summary>
internal sealed class SecretBox(string home)
{
    private const string Version = "v1.";
    private const int KeyBytes = 32;
    private const int NonceBytes = 12;
    private const int TagBytes = 16;
    private const int TextStart = NonceBytes + TagBytes;

    private string KeyFile => Path.Join(home, "keys", "secrets.key");

    /// <param name="owner">The secret opens only for the same owner.</param>
    public string Seal(string secret, string owner)
    {
        var plain = Encoding.UTF8.GetBytes(secret);
        var box = RandomNumberGenerator.GetBytes(TextStart + plain.Length).AsSpan();
        using var aes = new AesGcm(EnsureKey(), TagBytes);
        aes.Encrypt(box[..NonceBytes], plain, box[TextStart..], box[NonceBytes..TextStart], Encoding.UTF8.GetBytes(owner));
        return Version + Convert.ToBase64String(box);
    }

    /// <exception cref="HostException">The key is gone or is another, or the secret is of a newer version.</exception>
    public string Open(string sealedSecret, string owner)
    {
        if (!sealedSecret.StartsWith(Version, StringComparison.Ordinal))
            throw new HostException(FormatVersions.Refusal($"The secret of {owner}"));
        try
        {
            var box = Convert.FromBase64String(sealedSecret[Version.Length..]);
            var plain = new byte[box[TextStart..].Length];
            using var aes = new AesGcm(File.ReadAllBytes(KeyFile), TagBytes);
            aes.Decrypt(box[..NonceBytes], box[TextStart..], box[NonceBytes..TextStart], plain, Encoding.UTF8.GetBytes(owner));
            return Encoding.UTF8.GetString(plain);
        }
        catch (Exception error)
            when (error is CryptographicException or FormatException or ArgumentException or IOException or UnauthorizedAccessException)
        {
            throw new HostException(
                $"The secret of {owner} cannot be decrypted with {KeyFile}. Restore that file, or enter it again in Manage.");
        }
    }

    private byte[] EnsureKey()
    {
        try
        {
            using var onlyMaker = FileLock.Take(Path.Join(home, "locks", "secrets"));
            if (File.Exists(KeyFile) && File.ReadAllBytes(KeyFile) is { Length: KeyBytes } existing)
                return existing;
            var key = RandomNumberGenerator.GetBytes(KeyBytes);
            PrivateFile.Write(KeyFile, key);
            return key;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new HostException($"{KeyFile}: the key for secrets cannot be used. {error.Message}", error);
        }
    }
}
