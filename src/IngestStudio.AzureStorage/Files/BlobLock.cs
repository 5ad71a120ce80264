using Azure;
using Azure.Storage.Blobs.Models;
using Azure.Storage.Blobs.Specialized;
using IngestStudio.Lake;

namespace IngestStudio.AzureStorage.Files;

/// <summary>A lease on an empty blob. It is renewed while its holder lives, and runs out soon after.</summary>
internal sealed class BlobLock : IDisposable
{
    public static readonly TimeSpan Term = TimeSpan.FromSeconds(20);

    private readonly Account _account;
    private readonly LakePath _path;
    private readonly string _id;
    private readonly ITimer _renewal;

    private BlobLock(Account account, LakePath path, string id)
    {
        (_account, _path, _id) = (account, path, id);
        _renewal = account.Access.Clock.CreateTimer(_ => Try(blob => blob.GetBlobLeaseClient(id).Renew()), null, Term / 4, Term / 4);
    }

    public static BlobLock? TryTake(Account account, LakePath path)
    {
        // Asking again under the same id succeeds, so a lost reply does no harm.
        var id = $"{Guid.NewGuid()}";
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                account.Call(path, () => account.Blob(path).GetBlobLeaseClient(id).Acquire(Term));
                return new BlobLock(account, path, id);
            }
            catch (LakeException error) when (error.InnerException is RequestFailedException { Status: 409 })
            {
                return null;
            }
            catch (LakeException error) when (error.Fault == LakeFault.NotFound && attempt < 5)
            {
                using var blob = new PendingBlob(account, path);
                blob.TryPublish();
            }
        }
    }

    public void Dispose()
    {
        _renewal.Dispose();
        Try(blob => blob.DeleteIfExists(conditions: new BlobRequestConditions { LeaseId = _id }));
    }

    private void Try(Action<BlockBlobClient> request)
    {
        try
        {
            _account.Call(_path, () => request(_account.Blob(_path)));
        }
        catch (LakeException)
        {
            // The next renewal may succeed, or else the lease runs out. Commits do not rely on it: they conflict by their marks.
        }
    }
}
