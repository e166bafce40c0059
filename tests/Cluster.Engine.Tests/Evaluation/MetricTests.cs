using System.Text.Json;
using Cluster.Engine.Evaluation;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Tests.Evaluation;

/// <summary>
/// The metrics on lines small enough to score by hand, and on real output beside the published tools.
/// </summary>
public sealed class MetricTests
{
    [Fact]
    public void BleuClipsSmoothsAndPenalisesBrevity()
    {
        // Matches are 3/4 (the second "a" is clipped), 2/3, 1/2 and 0/1, which is smoothed to 0.5/1. The reference has
        // 5 words.
        double brevityPenalty = Math.Exp(1 - (5 / 4.0));
        double meanPrecision = Math.Pow(3 / 4.0 * 2 / 3 * 1 / 2 * 0.5, 0.25);
        Assert.Equal(100 * brevityPenalty * meanPrecision, Score("bleu", "a a b c", "a b c d e"), 9);

        // Of references that are as near in length, the shorter counts.
        Assert.Equal(100, Score("bleu", "a b c d", "a b c d e", "x y z"), 9);
    }

    [Fact]
    public void ChrfAveragesTheOrdersThatBothSidesHave()
    {
        // "ab" has orders 1 and 2, and the better reference is "abc".
        double precision = ((2 / 2.0) + (1 / 1.0)) / 2;
        double recall = ((2 / 3.0) + (1 / 2.0)) / 2;
        Assert.Equal(100 * 5 * precision * recall / ((4 * precision) + recall), Score("chrf", "a b", "xyz", "abc"), 9);
    }

    [Theory]
    [InlineData("d e a b c", "A B C D E", 20)] // One shift.
    [InlineData("c a b x", "a b c d e", 60)] // A shift, a substitution and an insertion.
    [InlineData("", "a b", 100)]
    [InlineData("a b", "", 100)]
    [InlineData("", "", 0)]
    public void TerCountsAShiftAsOneEdit(string hypothesis, string reference, double expected) =>
        Assert.Equal(expected, Score("ter", hypothesis, reference), 9);

    [Fact]
    public void NistWeighsMatchesByTheirInformation()
    {
        // "a" is 2 of 3 words and "b" 1 of 3; "b" follows 1 of the 2 "a". Two thirds of the length halves the score.
        double bitsPerWord = (Math.Log2(1.5) + Math.Log2(3)) / 2;
        double bitsPerBigram = Math.Log2(2);
        Assert.Equal(0.5 * (bitsPerWord + bitsPerBigram), Score("nist", "a b", "a b a"), 9);
    }

    [Theory]
    [InlineData("bleu")]
    [InlineData("chrf")]
    [InlineData("nist")]
    public void EmptyLinesScoreZero(string name) =>
        Assert.Equal([0.0, 0.0, 0.0], [Score(name, "", "a b"), Score(name, "a b", ""), Score(name, "", "")]);

    [Theory]
    [InlineData("13a", "It's 3.5, 1-2 (a-b) R&amp;D.", "It's 3.5 , 1 - 2 ( a-b ) R & D .")]
    [InlineData("intl", "«It's» 3.5€ in 2020.", "« It ' s » 3.5 € in 2020.")]
    [InlineData("zh", "他说“ok”𠀀𠀁, 3.", "他 说 “ ok ” 𠀀𠀁 , 3.")]
    [InlineData("char", "a😀 b", "a 😀 b")]
    [InlineData("none", "a,\u00A0b\u001Cc", "a, b c")]
    public void TokensAreSacreBleus(string name, string line, string tokens) =>
        Assert.Equal(
            tokens.Split(' ').Select(token => ScoreTokenizer.Hash(token)),
            new ScoreTokenizer(new MetricOptions(name)).Tokenize(line)
        );

    [Fact]
    public void ScoringIsFreeOfScaleAndOfAllocation()
    {
        foreach (string name in Metric.Names)
        {
            string[] reference = ["a b c d e f"];
            var metric = Metric.Create(name, [reference], new MetricOptions());
            double[] statistics = new double[metric.StatisticCount];
            metric.Collect(0, "a b c d x", statistics);

            // Tuning scores statistics that it has scaled down, in its innermost loop.
            double[] decayed = [.. statistics.Select(value => value * 0.01)];
            double whole = metric.Score(statistics);
            long before = GC.GetAllocatedBytesForCurrentThread();
            double scaled = metric.Score(decayed);
            Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
            Assert.Equal(whole, scaled, 9);
        }
    }

    [Fact]
    public void RandomisationApproachesTheExactTestOnAnyThreads()
    {
        string[] reference = ["a", "a", "a", "a"];
        var metric = Metric.Create("ter", [reference], new MetricOptions());
        var work = new WorkContext { Threads = 1 };
        var right = new ScoredText(metric, ["a", "a", "a", "a"], work);
        var wrong = new ScoredText(metric, ["b", "b", "b", "b"], work);

        // Of the 16 ways to swap four lines, only none and all keep the whole difference.
        double p = right.PValue(wrong, seed: 1, work);
        Assert.Equal(2 / 16.0, p, tolerance: 0.01);
        Assert.Equal(p, right.PValue(wrong, seed: 1, work with { Threads = 3 }));
        Assert.NotEqual(p, right.PValue(wrong, seed: 2, work));
        Assert.Equal(1, right.PValue(right, seed: 1, work));
    }

    [SkippableFact]
    public void ScoresAreThoseOfSacreBleuAndMteval()
    {
        string folder = Checkout.Shared("scores");
        foreach (string line in File.ReadLines(Path.Combine(folder, "expected.jsonl")))
        {
            var entry = JsonElement.Parse(line);
            List<string> hypotheses = ReadFile(entry.GetProperty("hypothesis"));
            List<string>[] references = [.. entry.GetProperty("references").EnumerateArray().Select(ReadFile)];
            var options = new MetricOptions(
                entry.GetProperty("tokenize").GetString()!,
                entry.GetProperty("lowercase").GetBoolean()
            );
            foreach (JsonProperty expected in entry.GetProperty("scores").EnumerateObject())
            {
                var metric = Metric.Create(expected.Name, references, options);
                double score = new ScoredText(metric, hypotheses, new WorkContext()).Score;
                Assert.Equal(expected.Value.GetDouble(), score, tolerance: 0.0001);
            }
        }

        List<string> ReadFile(JsonElement name) =>
            LineReader.ReadAll(Path.Combine(folder, name.GetString()!), encoding: null, note: Assert.Fail);
    }

    /// <summary>The score of a corpus of one line.</summary>
    private static double Score(string name, string hypothesis, params string[] references)
    {
        string[][] files = [.. references.Select(reference => new[] { reference })];
        var metric = Metric.Create(name, files, new MetricOptions());
        return new ScoredText(metric, [hypothesis], new WorkContext()).Score;
    }
}
