using System.Reflection;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using IngestStudio.Tests.Operations;

namespace IngestStudio.Tests.Architecture;

/// <summary>A project in <c>src</c>, as its project file declares it and as it was compiled.</summary>
internal sealed partial class Project(string file)
{
    public const string HostName = "IngestStudio";

    private readonly XDocument _declared = XDocument.Load(file);

    public static string SourceFolder { get; } = Path.Join(ContainerFiles.Root, "src");

    public static IReadOnlyList<Project> All { get; } =
    [
        .. Directory.GetDirectories(SourceFolder).SelectMany(folder => Directory.GetFiles(folder, "*.csproj"))
            .Select(path => new Project(path)),
    ];

    public string Name { get; } = Path.GetFileNameWithoutExtension(file);

    public string Sdk => _declared.Root!.Attribute("Sdk")!.Value;

    public IEnumerable<string> Packages => Items("PackageReference").Concat(Items("FrameworkReference"));

    public Assembly Assembly => Assembly.Load(_declared.Descendants("AssemblyName").SingleOrDefault()?.Value ?? Name);

    /// <summary>The projects that it names, and the assemblies that its code uses, which may come by way of another project.</summary>
    public IEnumerable<string> References => Items("ProjectReference").Select(path => Path.GetFileNameWithoutExtension(path))
        .Union(Assembly.GetReferencedAssemblies().Select(assembly => assembly.Name!));

    /// <summary>Each source file's path below <c>src</c>, and its text without the lines that are comments.</summary>
    public IEnumerable<(string Path, string Code)> Sources =>
        from path in Directory.EnumerateFiles(Path.GetDirectoryName(file)!, "*", SearchOption.AllDirectories)
        let relative = Path.GetRelativePath(SourceFolder, path).Replace('\\', '/')
        where Path.GetExtension(path) is ".cs" or ".razor" && relative.Split('/')[1] is not ("bin" or "obj")
        select (relative, Comment().Replace(File.ReadAllText(path), ""));

    private IEnumerable<string> Items(string kind) =>
        _declared.Descendants(kind).SelectMany(item => item.Attribute("Include")!.Value.Split(';'));

    [GeneratedRegex(@"^ *//.*", RegexOptions.Multiline)]
    private static partial Regex Comment();
}
