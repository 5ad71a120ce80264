using IngestStudio.Lake;

namespace IngestStudio.Loads.Targets;

/// <summary>The pages of one commit, from just before it to just after.</summary>
internal sealed class CommitPages(RunInfo run)
{
    private readonly List<StagedPage> _staged = [];

    public IReadOnlyList<StagedPage> Stage(LoadResult counts)
    {
        foreach (var stage in run.Pages)
            _staged.Add(stage(counts));
        return _staged;
    }

    /// <param name="isCommitted">Null if that is not known, and all pages must stay.</param>
    public void Settle(bool? isCommitted)
    {
        try
        {
            foreach (var page in _staged)
            {
                if (isCommitted == true)
                    page.Confirm();
                else if (isCommitted == false)
                    page.Withdraw();
            }
        }
        catch (LakeException)
        {
            // The next commit removes them.
        }
    }
}
