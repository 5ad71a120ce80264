namespace IngestStudio.Testing;

internal static class NodeScripts
{
    /// <summary>The path of a script in the tests' folder, once the npm package that it needs is known to be installed.</summary>
    public static string Find(string name, string package)
    {
        for (var folder = new DirectoryInfo(AppContext.BaseDirectory); folder is not null; folder = folder.Parent)
        {
            if (Path.Join(folder.FullName, name) is var script && File.Exists(script))
            {
                return Directory.Exists(Path.Join(folder.FullName, "node_modules", package))
                    ? script
                    : throw new InvalidOperationException($"{package} is not installed. Run: npm install --prefix tests");
            }
        }

        throw new FileNotFoundException($"There is no {name} above {AppContext.BaseDirectory}.");
    }
}
