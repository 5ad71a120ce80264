using IngestStudio.Connections;
using Microsoft.AspNetCore.Components;

namespace IngestStudio.Components.Manage.Kinds;

/// <summary>The fields of one kind of connection, as cells of the dialog's grid.</summary>
public abstract class ConnectionForm : ComponentBase
{
    /// <summary>Null for a new connection.</summary>
    [CascadingParameter]
    private protected SavedConnection? Saved { get; set; }

    /// <summary>Whether, as it is filled in, it shows <see cref="SecretFields"/>.</summary>
    internal virtual bool HasSecret => true;

    /// <exception cref="Formats.Reading.OptionException">A setting is missing or wrong.</exception>
    internal abstract SavedConnection Entered(string name, SecretEntry secret);
}

/// <summary>Where a connection's secret comes from, as it is being edited.</summary>
internal sealed class SecretEntry(SavedConnection? saved)
{
    public bool IsStored { get; } = saved is { HasStoredSecret: true };

    public SecretPlace Place { get; set; } = saved?.SecretVariable is null ? SecretPlace.Stored
        : SavedConnection.IsInVault(saved.SecretVariable) ? SecretPlace.Vault : SecretPlace.Variable;

    public string Variable { get; set; } = saved?.SecretVariable ?? "";

    /// <summary>As <see cref="SavedConnection.SecretVariable"/> holds it.</summary>
    public string? Reference => Place switch
    {
        SecretPlace.Vault => AzureStorage.KeyVault.Parse(Variable.Trim()).SourceId.AbsoluteUri,
        SecretPlace.Variable => Variable.Trim(),
        _ => null,
    };

    /// <summary>Null keeps the stored one.</summary>
    public string? Typed { get; set => field = value is "" ? null : value; }
}

internal enum SecretPlace
{
    Stored,
    Variable,
    Vault,
}
