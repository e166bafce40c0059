using Cluster.Engine.Learning.Alignment;
using Cluster.Engine.Primitives;
using Cluster.Engine.Training;
using Cluster.Engine.Work;

namespace Cluster.Engine.Tests.Learning.Alignment;

public class WordAlignerTests
{
    [Fact]
    public void FindsTheLinksOfAMadeUpLanguageOnAnyNumberOfThreads()
    {
        (string[] source, string[] target) = MadeUpCorpus.Make(2000, seed: 1);
        WordLink[][] links = Align(source, target, threads: 1);
        int rightLinks = Enumerable.Range(0, links.Length).Sum(i => CountRightLinks(source[i], target[i], links[i]));

        // Precision, and then recall.
        Assert.InRange(rightLinks, 0.98 * links.Sum(pair => pair.Length), int.MaxValue);
        Assert.InRange(rightLinks, 0.98 * CountWords(source), int.MaxValue);
        Assert.Equal(links, Align(source, target, threads: 3));
    }

    [Fact]
    public void EmptyAndVeryLongPairsKeepTheirPlace()
    {
        (string[] source, string[] target) = MadeUpCorpus.Make(700, seed: 2);
        string longSource = string.Join(' ', source);
        string longTarget = string.Join(' ', target);

        // An empty source, a pair of very long lines, and one word against a very long line.
        WordLink[][] links = Align(
            ["", longSource, "s1", .. source],
            ["t1", longTarget, longTarget, .. target],
            threads: 2
        );

        Assert.Equal(703, links.Length);
        Assert.Empty(links[0]);
        int words = CountWords(source);
        Assert.InRange(links[1].Length, words / 2, 2 * words);
        Assert.All(links[1], link => Assert.True(link.Source < words && link.Target < words));
        Assert.All(links[2], link => Assert.Equal(0, link.Source));
    }

    [Fact]
    public void RawTextIsLinkedByItsVisibleWords()
    {
        string[] source = ["Hello,\u00A0 Tom!", "Hello.", "Tom?"];
        WordLink[][] links = LineAligner.Align(
            new Bitext("", source, ["Salut,\tTom!", "Salut.", "Tom?"]),
            tokenized: false,
            Symmetrization.GrowDiagFinalAnd,
            new WorkContext()
        );
        Assert.Equal("0-0 1-1", string.Join(' ', links[0]));
    }

    private static int CountWords(string[] lines) => lines.Sum(line => line.Split(' ').Length);

    /// <summary>In the made-up corpus, a word and its translation differ only in their first letter.</summary>
    private static int CountRightLinks(string source, string target, WordLink[] links)
    {
        string[] sourceWords = source.Split(' ');
        string[] targetWords = target.Split(' ');
        return links.Count(link => sourceWords[link.Source][1..] == targetWords[link.Target][1..]);
    }

    private static WordLink[][] Align(string[] source, string[] target, int threads) =>
        LineAligner.Align(
            new Bitext("", source, target),
            tokenized: true,
            Symmetrization.GrowDiagFinalAnd,
            new WorkContext { Threads = threads }
        );
}
