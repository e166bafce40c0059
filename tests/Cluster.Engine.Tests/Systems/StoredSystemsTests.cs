using System.IO.Compression;
using Cluster.Engine.Training.Teaching;
using Cluster.Engine.Translating;

namespace Cluster.Engine.Tests.Systems;

/// <summary>
/// <c>StoredModels/systems-1.zip</c> has nine systems for a made-up pair in which <c>sN</c> means <c>tN</c>, and two
/// learned changes. It must open in every later release, and translate as the release that stored it did.
/// </summary>
public sealed class StoredSystemsTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly Translator _translator;

    public StoredSystemsTests()
    {
        ZipFile.ExtractToDirectory(Path.Combine(Checkout.Root, "tests", "StoredModels", "systems-1.zip"), _folder.Root);
        _translator = Translator.Open(_folder.Root);
    }

    [Fact]
    public void EverySystemAndChangeIsThere()
    {
        Assert.Equal(9, _translator.Manifest.Systems.Count);
        Assert.Equal([1, 2], LocalLearning.ReadLog(_folder.Root).Changes.Select(change => change.Number));
    }

    [Fact]
    public void EverySystemUsesTheLearnedTermAndSentence() => Assert.All(_translator.Manifest.Systems, system =>
        {
            Assert.Equal("term", Translate(system.Name, "s9"));
            Assert.Equal("twice t3", Translate(system.Name, "s3 s3"));
        });

    /// <summary>
    /// The expected lines are the storing release's own. The model is tiny, so the chart systems let its language model
    /// reorder the words, each in its own way.
    /// </summary>
    [Theory]
    [InlineData("phrase", "t1 t2 t4", "t4 t2 t1", "t1 t5 t2 t4")]
    [InlineData("itg", "t2 t1 t4", "t2 t1 t4", "t5 t2 t1 t4")]
    [InlineData("grammatical", "t1 t2 t4", "t2 t1 t4", "t5 t2 t1 t4")]
    [InlineData("stack", "t1 t2 t4", "t4 t2 t1", "t1 t5 t2 t4")]
    [InlineData("model4", "t1 t2 t4", "t4 t2 t1", "t1 t5 t2 t4")]
    [InlineData("pattern", "t1 t2 t4", "t2 t1 t4", "t1 t5 t2 t4")]
    [InlineData("transfer", "t1 t2 t4", "t4 t2 t1", "t1 t5 t2 t4")]
    [InlineData("chunk", "t1 t2 t4", "t4 t2 t1", "t1 t5 t2 t4")]
    [InlineData("hybrid", "t1 t2 t4", "t4 t2 t1", "t1 t5 t2 t4")]
    public void EachSystemGivesTheSameWordsInTheSameOrder(
        string system,
        string forwards,
        string backwards,
        string longer
    )
    {
        Assert.Equal(forwards, Translate(system, "s1 s2 s4"));
        Assert.Equal(backwards, Translate(system, "s4 s2 s1"));
        Assert.Equal(longer, Translate(system, "s1 s5 s2 s4"));
    }

    public void Dispose()
    {
        _translator.Dispose();
        _folder.Dispose();
    }

    private string Translate(string system, string line) =>
        _translator.Render(0, line, new TranslationSettings(system)).TrimEnd('\n');
}
