using System.Text.Json;
using Cluster.Engine.Evaluation;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Tests.Evaluation;

public sealed class MetricTests
{
    [Fact]
    public void BleuClipsSmoothsAndPenalisesBrevity()
    {
        // Matches are 3/4 (the second "a" is clipped), 2/3, 1/2 and 0/1, which is smoothed to 0.5/1. The reference has 5 words.
        Assert.Equal(
            100 * Math.Exp(1 - (5 / 4.0)) * Math.Pow(3 / 4.0 * 2 / 3 * 1 / 2 * 0.5, 0.25),
            Score("bleu", "a a b c", "a b c d e"),
            9
        );

        // Of references that are as near in length, the shorter counts.
        Assert.Equal(100, Score("bleu", "a b c d", "a b c d e", "x y z"), 9);
    }

    [Fact]
    public void ChrfAveragesTheOrdersThatBothSidesHave()
    {
        double precision = ((2 / 2.0) + (1 / 1.0)) / 2,
            recall = ((2 / 3.0) + (1 / 2.0)) / 2;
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
        Assert.Equal(0.5 * (((Math.Log2(1.5) + Math.Log2(3)) / 2) + Math.Log2(2)), Score("nist", "a b", "a b a"), 9);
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
            var metric = Metric.Create(
                name,
                [
                    ["a b c d e f"],
                ],
                new MetricOptions()
            );
            double[] statistics = new double[metric.StatisticCount];
            metric.Collect(0, "a b c d x", statistics);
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
        var metric = Metric.Create(
            "ter",
            [
                ["a", "a", "a", "a"],
            ],
            new MetricOptions()
        );
        var work = new WorkContext { Threads = 1 };
        ScoredText right = new(metric, ["a", "a", "a", "a"], work),
            wrong = new(metric, ["b", "b", "b", "b"], work);

        // Of the 16 ways to swap four lines, only none and all keep the whole difference.
        double p = right.PValue(wrong, 1, work);
        Assert.Equal(2 / 16.0, p, tolerance: 0.01);
        Assert.Equal(p, right.PValue(wrong, 1, work with { Threads = 3 }));
        Assert.NotEqual(p, right.PValue(wrong, 2, work));
        Assert.Equal(1, right.PValue(right, 1, work));
    }

    [SkippableFact]
    public void ScoresAreThoseOfSacreBleuAndMteval()
    {
        string folder = Checkout.Shared("scores");
        List<string> Read(JsonElement name) =>
            LineReader.ReadAll(Path.Combine(folder, name.GetString()!), null, Assert.Fail);
        foreach (
            JsonElement entry in File.ReadLines(Path.Combine(folder, "expected.jsonl"))
                .Select(line => JsonElement.Parse(line))
        )
        {
            var options = new MetricOptions(
                entry.GetProperty("tokenize").GetString()!,
                entry.GetProperty("lowercase").GetBoolean()
            );
            foreach (JsonProperty expected in entry.GetProperty("scores").EnumerateObject())
            {
                var metric = Metric.Create(
                    expected.Name,
                    [.. entry.GetProperty("references").EnumerateArray().Select(Read)],
                    options
                );
                Assert.Equal(
                    expected.Value.GetDouble(),
                    new ScoredText(metric, Read(entry.GetProperty("hypothesis")), new WorkContext()).Score,
                    tolerance: 0.0001
                );
            }
        }
    }

    private static double Score(string name, string hypothesis, params string[] references) =>
        new ScoredText(
            Metric.Create(name, [.. references.Select(reference => new[] { reference })], new MetricOptions()),
            [hypothesis],
            new WorkContext()
        ).Score;
}
