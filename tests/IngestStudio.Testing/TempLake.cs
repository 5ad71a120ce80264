using System.Text;
using IngestStudio.Lake;
using IngestStudio.Lake.Local;

namespace IngestStudio.Testing;

/// <summary>A lake in a temporary folder.</summary>
public sealed class TempLake : IDisposable
{
    public TempLake() => Store = new LocalStore(Directory.CreateTempSubdirectory("ingeststudio-").FullName);

    internal LocalStore Store { get; }

    public string Root => Store.Root;

    internal ILakeResolver Resolver => LakeResolver.Within(Store);

    public LakeLocation this[string path] => new(Store, LakePath.Parse(path));

    public string PathOf(string path) => Path.Join(Root, path);

    public LakeLocation Write(string path, string text) => Write(path, Encoding.UTF8.GetBytes(text));

    public LakeLocation Write(string path, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(path))!);
        File.WriteAllBytes(PathOf(path), bytes);
        return this[path];
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
