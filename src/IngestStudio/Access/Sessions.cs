using IngestStudio.Hosting;

namespace IngestStudio.Access;

/// <summary>Begins and ends browsers' sign-ins. A sign-out is a file in the home, so that every web node honours it.</summary>
internal sealed class Sessions(StudioOptions options)
{
    public static readonly TimeSpan Lifetime = TimeSpan.FromHours(8);

    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(2);

    private string Folder => Path.Join(options.Home, "signed-out");

    public Caller Begin(Caller caller) => caller with { Session = Guid.NewGuid(), Expires = options.Clock.GetUtcNow() + Lifetime };

    public bool HasEnded(Caller caller) =>
        caller.Expires <= options.Clock.GetUtcNow() || (caller.Session is { } session && IsSignedOut(session));

    public bool IsSignedOut(Guid session) => File.Exists(FileOf(session));

    public void End(Guid session)
    {
        foreach (var file in Directory.CreateDirectory(Folder).GetFiles().Where(file => DateTime.UtcNow - file.LastWriteTimeUtc > Lifetime))
            file.Delete();
        File.WriteAllText(FileOf(session), "");
    }

    /// <summary>Calls <paramref name="ended"/> soon after the sign-in has ended, unless the result is disposed first.</summary>
    public IAsyncDisposable Watch(Caller caller, Action ended) => new Timer(
        _ =>
        {
            if (HasEnded(caller))
                ended();
        },
        null, LookEvery, LookEvery);

    private string FileOf(Guid session) => Path.Join(Folder, $"{session:N}");
}
