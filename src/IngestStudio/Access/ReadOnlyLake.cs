using IngestStudio.Databases;
using IngestStudio.Lake;

namespace IngestStudio.Access;

/// <summary>A lake for the SQL of those who may not write, so that no statement can, whichever way it takes.</summary>
internal sealed class ReadOnlyLake(ILakeResolver lake, Gate gate) : ILakeResolver, IDatabaseResolver
{
    public string RejectsFolder => lake.Databases().RejectsFolder;

    public Database Find(string connection) => lake.Databases().Find(connection);

    public void PermitQuery(string connection) => lake.Databases().PermitQuery(connection);

    public LakeLocation Resolve(string address)
    {
        var location = lake.Resolve(address);
        return location with { Store = new Store(location.Store, gate) };
    }

    /// <summary>A record, so that two locations of one path stay equal.</summary>
    private sealed record Store(ILakeStore Inner, Gate Gate) : ILakeStore
    {
        public string Describe(LakePath path) => Inner.Describe(path);

        public LakePath? FromAbsolute(string address) => Inner.FromAbsolute(address);

        public LakeEntry? Find(LakePath path) => Inner.Find(path);

        public IEnumerable<LakeEntry> List(LakePath folder, bool recursive = false) => Inner.List(folder, recursive);

        public LakeEntry? FindFile(LakePath path) => Inner.FindFile(path);

        public IEnumerable<LakeEntry> ListIfPresent(LakePath folder, bool recursive = false) => Inner.ListIfPresent(folder, recursive);

        public Stream OpenRead(LakeEntry file) => Inner.OpenRead(file);

        public IPendingFile Create(LakePath path) => throw Refusal(path);

        public void CreateFolder(LakePath path) => throw Refusal(path);

        public void Move(LakePath from, LakePath to) => throw Refusal(from);

        public void Delete(LakePath path) => throw Refusal(path);

        private LakeException Refusal(LakePath path) => Gate.Refuse(Role.Engineer, "Write file", Describe(path));
    }
}
