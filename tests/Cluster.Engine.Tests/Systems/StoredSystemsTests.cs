using System.IO.Compression;
using Cluster.Engine.Training.Teaching;
using Cluster.Engine.Translating;

namespace Cluster.Engine.Tests.Systems;

/// <summary>
/// <c>StoredModels/systems-1.zip</c> has nine systems for a made-up pair in which <c>sN</c> means <c>tN</c>, and two learned
/// changes. It must open and translate in every later release.
/// </summary>
public sealed class StoredSystemsTests
{
    [Fact]
    public void EverySystemAndChangeOpensWhole()
    {
        using var folder = new TempFolder();
        ZipFile.ExtractToDirectory(Path.Combine(Checkout.Root, "tests", "StoredModels", "systems-1.zip"), folder.Root);
        using Translator translator = Translator.Open(folder.Root);

        Assert.Equal(9, translator.Manifest.Systems.Count);
        Assert.Equal([1, 2], LocalLearning.ReadLog(folder.Root).Changes.Select(change => change.Number));
        Assert.All(translator.Manifest.Systems, system =>
        {
            string[] lines = translator
                .Render(0, ["s1 s2 s4", "s9", "s3 s3"], new TranslationSettings(system.Name))
                .Split('\n');
            Assert.Equal(["t1", "t2", "t4"], lines[0].Split(' ').Order(StringComparer.Ordinal));
            Assert.Equal(["term", "twice t3"], lines[1..3]);
        });
    }
}
