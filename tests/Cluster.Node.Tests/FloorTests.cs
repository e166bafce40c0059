using System.Text.RegularExpressions;

namespace Cluster.Node.Tests;

/// <summary>
/// The top folders of the engine and of the node are floors, each of which uses only those below it. The test reads the
/// source's <c>using</c> directives. A new top folder must be given its place here.
/// </summary>
public sealed partial class FloorTests
{
    private static readonly string[] EngineFloors =
    [
        "Primitives",
        "Work",
        "PartFiles",
        "Text",
        "Documents",
        "Evaluation",
        "Models",
        "Learning",
        "Search",
        "Adaptation",
        "Systems",
        "Translating",
        "Training",
        "Library",
    ];

    private static readonly string[] NodeFloors =
    [
        "Networking",
        "Security",
        "Storage",
        "Owners",
        "Jobs",
        "Workers",
        "Api",
        "Http",
        "Hosting",
        "Client",
        "Reports",
        "Cli",
    ];

    [Fact]
    public void NoFolderOfTheEngineUsesOneAboveIt() => Assert.Empty(UsesOfHigherFloors("Cluster.Engine", EngineFloors));

    [Fact]
    public void NoFolderOfTheNodeUsesOneAboveIt() => Assert.Empty(UsesOfHigherFloors("Cluster.Node", NodeFloors));

    private static List<string> UsesOfHigherFloors(string project, string[] floors)
    {
        List<string> uses = [];
        IEnumerable<string> folders = Directory.GetDirectories(Path.Combine(Checkout.Root, "src", project));
        foreach (string folder in folders.Where(folder => Path.GetFileName(folder) is not ("bin" or "obj")))
        {
            foreach (string file in Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories))
            {
                string floor = Path.GetFileName(folder);
                Assert.Contains(floor, floors);
                string[] above = floors[(Array.IndexOf(floors, floor) + 1)..];
                uses.AddRange(FoldersNamedIn(file, project).Intersect(above).Select(used => $"{file} uses {used}"));
            }
        }

        return uses;
    }

    /// <summary>The top folders whose namespaces a file names.</summary>
    private static IEnumerable<string> FoldersNamedIn(string file, string project)
    {
        string code = Comment().Replace(File.ReadAllText(file), "");
        return Regex.Matches(code, $@"\b{Regex.Escape(project)}\.(\w+)").Select(match => match.Groups[1].Value);
    }

    [GeneratedRegex("//.*")]
    private static partial Regex Comment();
}
