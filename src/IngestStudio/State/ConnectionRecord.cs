namespace IngestStudio.State;

/// <summary>A saved connection of any kind. All lakes of one home share them.</summary>
internal sealed class ConnectionRecord
{
    public const int CurrentFormatVersion = 1;

    public required string Name { get; init; }

    /// <summary>Says what <see cref="Document"/> holds.</summary>
    public required string Kind { get; init; }

    public int FormatVersion { get; init; } = CurrentFormatVersion;

    /// <summary>The settings as JSON, without the secret.</summary>
    public required string Document { get; init; }

    /// <summary>As <see cref="Connections.SecretBox"/> sealed it.</summary>
    public string? SealedSecret { get; init; }

    /// <summary>The environment variable that holds the secret instead, or the secret's identifier in Key Vault.</summary>
    public string? SecretVariable { get; init; }
}
