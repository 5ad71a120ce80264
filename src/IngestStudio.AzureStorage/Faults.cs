using System.Globalization;
using System.Web;
using System.Xml;
using Azure;
using Azure.Identity;
using IngestStudio.Lake;

namespace IngestStudio.AzureStorage;

/// <summary>Turns the SDK's failures into ones that name the path and the cure, and never the secret.</summary>
internal sealed class Faults(StorageSettings settings, string? secret, TimeProvider clock)
{
    public static bool IsFromAzure(Exception error) => Last(error) is RequestFailedException or AuthenticationFailedException
        or IOException or HttpRequestException or TaskCanceledException or XmlException;

    /// <summary>When its retries run out, the SDK throws the failures of all attempts together.</summary>
    public static Exception Last(Exception error) => error is AggregateException { InnerExceptions: [.., var last] } ? last : error;

    public static string FirstLine(Exception error) => error.Message.Split('\n')[0].Trim();

    public static string NoIdentity(IdentityKind kind, Exception error) => kind switch
    {
        IdentityKind.AzureCli => "The Azure CLI gave no token. Run 'az login' as the user that runs IngestStudio.",
        IdentityKind.Managed => "This server gave no managed identity. Assign it one, and enter the client ID of a user-assigned one.",
        IdentityKind.ServicePrincipal => "Entra refused the service principal. Check tenant, client ID, and the secret's value and expiry.",
        _ => "This server has no Azure identity. Run 'az login', or assign it a managed identity.",
    } + $" ({FirstLine(Last(error))})";

    public LakeException Translate(string name, Exception error)
    {
        var (fault, text) = Last(error) switch
        {
            AuthenticationFailedException => (LakeFault.Denied, NoIdentity(settings.Identity() ?? IdentityKind.Host, error)),
            RequestFailedException { Status: > 0 } reply => Explain(reply),
            var other => (LakeFault.Storage,
                $"the account cannot be reached. Check its name, and that this server may connect to it. ({FirstLine(other)})"),
        };
        return new LakeException(fault, $"{name}: {text}", error);
    }

    private (LakeFault, string) Explain(RequestFailedException reply) => (reply.Status, reply.ErrorCode) switch
    {
        (404, "ContainerNotFound" or "FilesystemNotFound") => (LakeFault.NotFound, "no such container."),
        (404, _) => (LakeFault.NotFound, "no such file or folder."),
        (_, "BlobAlreadyExists" or "PathAlreadyExists" or "PathConflict") => (LakeFault.AlreadyExists, "the name is taken."),
        (_, "ConditionNotMet" or "SourceConditionNotMet") or (416, _) => (LakeFault.Changed, "the file has changed since it was listed."),
        (_, "LeaseIdMissing") => (LakeFault.Denied, "it is leased. Stop the stream or the program that holds it."),
        (_, "BlobArchived" or "BlobBeingRehydrated") => (LakeFault.Denied, "the file is in the archive tier. Rehydrate it first."),
        (_, "BlobImmutableDueToPolicy") => (LakeFault.Denied, "an immutability policy forbids the change."),
        (_, "InvalidResourceName" or "OutOfRangeInput" or "InvalidUri") => (LakeFault.InvalidPath,
            "Azure refuses the name. A container's has 3 to 63 lower-case letters, digits and single dashes; a path at most 1,024."),
        (401 or 403, _) or (_, "PublicAccessNotPermitted") => (LakeFault.Denied, $"{Cure(reply.ErrorCode)} ({reply.ErrorCode})"),
        (429 or 503, _) or (_, "OperationTimedOut") =>
            (LakeFault.Storage, "the account is throttling requests, and went on doing so through every retry. Try again later."),
        _ => (LakeFault.Storage, $"Azure answered {reply.Status} {reply.ErrorCode}. {FirstLine(reply)}"),
    };

    private string Cure(string? code) => (settings.SignIn, code) switch
    {
        (StorageSignIn.Anonymous, _) => "the container is not public. Choose a way to sign in.",
        (_, "KeyBasedAuthenticationNotPermitted") => "the account has key access switched off. Sign in with an Entra identity.",
        (_, "AccountIsDisabled") => "the account is disabled. Check its subscription.",
        (StorageSignIn.Sas, _) when SasExpiry() is { } end && end < clock.GetUtcNow() =>
            $"the SAS expired on {end.ToString("u", CultureInfo.InvariantCulture)}. Enter a new one.",
        (StorageSignIn.Sas, "AuthorizationSourceIPMismatch") => "the SAS is for other IP addresses. Make one that admits this server.",
        (StorageSignIn.Sas, _) => "the SAS does not allow this. It needs Read and List, and for changes Create, Write and Delete. "
            + "For a container's SAS, end the connection's URL with that container. The account's firewall must admit this server.",
        (StorageSignIn.Key, _) => "the account refused the key. Copy it again from Access keys in the Azure portal, check this server's "
            + "clock, and that the account's firewall admits this server.",
        (_, "AuthorizationPermissionMismatch") => "the identity lacks a data role. Assign it Storage Blob Data Reader to read, or "
            + "Storage Blob Data Contributor to write; Owner and Contributor are not enough, and a new role takes some minutes. "
            + "If its role or ACL covers only one container, end the connection's URL with that container.",
        (_, "AuthorizationFailure") => "the account's firewall does not admit this server. Add its address or network under Networking.",
        _ => "the account refused the token. Check that the identity belongs to the account's tenant, and this server's clock.",
    };

    private DateTimeOffset? SasExpiry() => DateTimeOffset.TryParse(
        HttpUtility.ParseQueryString(secret ?? "")["se"], CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var end)
        ? end
        : null;
}
