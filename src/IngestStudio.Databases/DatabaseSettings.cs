using System.Net;
using IngestStudio.Formats.Reading;

namespace IngestStudio.Databases;

internal enum DatabaseKind
{
    PostgreSql,
    SqlServer,
    MySql,
}

internal enum Encryption
{
    /// <summary>TLS with a checked certificate. A server on this computer need not offer it.</summary>
    Verified,

    /// <summary>TLS with whatever certificate the server shows.</summary>
    Unverified,
    Off,
}

/// <summary>Where a database is and who signs in. It holds no secret, so it may be shown and stored as it is.</summary>
/// <param name="Port">Null for the usual one.</param>
internal sealed record DatabaseSettings(
    DatabaseKind Kind, string Host, int? Port, string Database, string User, Encryption Encryption = default)
{
    public string Server() => Port is null ? Host : $"{Host}:{Port}";

    public bool IsLocal() =>
        Host.Equals("localhost", StringComparison.OrdinalIgnoreCase) || (IPAddress.TryParse(Host, out var ip) && IPAddress.IsLoopback(ip));

    /// <exception cref="OptionException">A setting is missing or wrong.</exception>
    public void Validate()
    {
        // The host is not quoted back: a pasted connection string would hold a password.
        var machine = Kind == DatabaseKind.SqlServer && Host.Split('\\') is [var name, { Length: > 0 } instance]
            && instance.All(letter => char.IsLetterOrDigit(letter) || letter is '_' or '$') ? name : Host;
        var fault = this switch
        {
            _ when Uri.CheckHostName(machine) == UriHostNameType.Unknown =>
                "Enter the host's name or IP address alone, such as db.example.com.",
            { Port: < 1 or > ushort.MaxValue } => "The port is a number from 1 to 65535.",
            { Database: "", Kind: not DatabaseKind.MySql } => "Enter the name of the database.",
            { User: "" } => "Enter the user.",
            _ => null,
        };
        if (fault is not null)
            throw new OptionException(fault);
    }
}
