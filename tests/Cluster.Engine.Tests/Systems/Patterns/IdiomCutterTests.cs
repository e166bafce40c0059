using Cluster.Engine.Primitives;
using Cluster.Engine.Systems.Patterns.Integration;
using Cluster.Engine.Systems.Patterns.Notation;

namespace Cluster.Engine.Tests.Systems.Patterns;

public sealed class IdiomCutterTests
{
    /// <summary>The pair is translated word for word, and only its first word came out wrong.</summary>
    [Theory]
    [InlineData("", "a b")]
    [InlineData("a b", "a X:1 c")]
    [InlineData("a b,a b c", "a X:1 d")]
    public void AnIdiomTakesContextUntilTheCorpusHasNotSeenIt(string attestedPhrases, string expectedSource)
    {
        string[] source = ["a", "b", "c", "d", "e"];
        string[] target = ["p", "q", "r", "s", "t"];
        WordLink[] links = [.. Enumerable.Range(0, source.Length).Select(word => new WordLink(word, word))];
        var cutter = new IdiomCutter(source, target, links, IsAttested);

        cutter.MarkMistakes(["x", "q", "r", "s", "t"]);
        Pattern idiom = Assert.Single(cutter.CutIdioms(fewestWords: 2)!);

        Assert.Equal(expectedSource, idiom.Source.ToString());

        bool IsAttested(string[] words) => attestedPhrases.Split(',').Contains(string.Join(' ', words));
    }
}
