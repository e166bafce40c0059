using Cluster.Engine.Primitives;
using Cluster.Engine.Systems.Patterns;

namespace Cluster.Engine.Tests.Systems.Patterns;

public sealed class IdiomsTests
{
    [Theory]
    [InlineData("", "a b")]
    [InlineData("a b", "a X:1 c")]
    [InlineData("a b,a b c", "a X:1 d")]
    public void AnIdiomTakesContextUntilTheCorpusHasNotSeenIt(string attested, string expected)
    {
        WordLink[] links = [.. Enumerable.Range(0, 5).Select(word => new WordLink(word, word))];
        var idioms = new Idioms(["a", "b", "c", "d", "e"], ["p", "q", "r", "s", "t"], links, words =>
            attested.Split(',').Contains(string.Join(' ', words))
        );
        idioms.Blame(["x", "q", "r", "s", "t"]);
        Assert.Equal(expected, Assert.Single(idioms.Cut(2)!).Source.ToString());
    }
}
