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
        int right = links
            .Index()
            .Sum(pair =>
                pair.Item.Count(link =>
                    source[pair.Index].Split(' ')[link.Source][1..] == target[pair.Index].Split(' ')[link.Target][1..]
                )
            );
        Assert.InRange(right, 0.98 * links.Sum(pair => pair.Length), int.MaxValue);
        Assert.InRange(right, 0.98 * source.Sum(line => line.Split(' ').Length), int.MaxValue);
        Assert.Equal(links, Align(source, target, threads: 3));
    }

    [Fact]
    public void EmptyAndVeryLongPairsKeepTheirPlace()
    {
        (string[] source, string[] target) = MadeUpCorpus.Make(700, seed: 2);
        WordLink[][] links = Align(
            ["", string.Join(' ', source), "s1", .. source],
            ["t1", string.Join(' ', target), string.Join(' ', target), .. target],
            threads: 2
        );
        Assert.Equal(703, links.Length);
        Assert.Empty(links[0]);
        int words = source.Sum(line => line.Split(' ').Length);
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

    private static WordLink[][] Align(string[] source, string[] target, int threads) =>
        LineAligner.Align(
            new Bitext("", source, target),
            tokenized: true,
            Symmetrization.GrowDiagFinalAnd,
            new WorkContext { Threads = threads }
        );
}
