using Cluster.Engine.Evaluation;
using Cluster.Engine.Systems.Chunk;
using Cluster.Engine.Work;

namespace Cluster.Engine.Tests.Systems.Chunk;

/// <summary>Checks the structures, the rule file and the evaluation measures of Chen and Chen (1995).</summary>
public sealed class ChunkTests
{
    [Theory]
    [InlineData("NV.", "I")]
    [InlineData("NVPN", "Ipr")]
    [InlineData("NVp", "Ip")]
    [InlineData("NLA", "La")]
    [InlineData("NVpN", "Vn")]
    [InlineData("NVt", "Vt")]
    [InlineData("NVNt", "Vnt")]
    [InlineData("NVNg", "Vng")]
    [InlineData("NVNi", "Vni")]
    [InlineData("NVfN", "Tf")]
    [InlineData("NVwN", "Tw")]
    [InlineData("NVg", "Tg")]
    [InlineData("NVsg", "Tsg")]
    [InlineData("NVNoN", "Dnpr")]
    [InlineData("NVNf", "Dnf")]
    [InlineData("NVoNf", "Dprf")]
    [InlineData("NVNw", "Dnw")]
    [InlineData("NVoNw", "Dprw")]
    [InlineData("NVoNt", "Dprt")]
    [InlineData("NVNPN", "Tnpr")]
    [InlineData("NVNA", "Cna")]
    [InlineData("NVNaA", "Cnn/a")]
    [InlineData("NVNN", "Vnn")]
    public void EachOfThe23StructuresIsDetected(string chunkLetters, string name)
    {
        SourceChunk[] chunks = [.. chunkLetters.Select((kind, index) => new SourceChunk(index, index + 1, kind, ""))];
        Assert.Equal(name, StructureDetector.Detect(chunks).First().Name);
    }

    [Theory]
    [InlineData("Vnn arg0", "line 1: This is no rule")]
    [InlineData("# Mine\nVxx -> arg0 verb", "line 2: 'Vxx' is no structure")]
    [InlineData("Vn -> arg0 verb arg2", "Vn has no arg2")]
    [InlineData("Vnn -> arg0 verb arg1", "leaves out arg2")]
    public void AMistakeInARuleIsNamedWithItsLine(string text, string message)
    {
        using var folder = new TempFolder();
        string path = folder.Write("rules", text);
        var error = Assert.Throws<MtcException>(() => StructureRuleFile.Read(path, null, _ => { }));
        Assert.Contains(message, error.Message);
    }

    [Theory]
    [InlineData("dwo", "c a b", "a b c", 4.0 / 3)]
    [InlineData("dwo", "x a y b", "a b z", 0)]
    [InlineData("keystrokes", "c a b", "a b c", 1)]
    [InlineData("keystrokes", "d c b a", "a b c d", 3)]
    [InlineData("sws", "the walks dog the", "the walking cat", 1.5 / 4)]
    public void ThePapersMeasuresGiveTheExpectedScores(
        string metric,
        string hypothesis,
        string reference,
        double score
    ) => Assert.Equal(score, Score(metric, hypothesis, reference, new MetricOptions()), precision: 9);

    [Fact]
    public void GradesReplaceTheReferenceAndUngradedWordsDoNotCount() =>
        Assert.Equal(0.5, Score("sws", "a b c d", "a b c d", new MetricOptions(Grades: ["A B C -"])));

    private static double Score(string metricName, string hypothesis, string reference, MetricOptions options)
    {
        string[] referenceLines = [reference];
        Metric metric = Metric.Create(metricName, [referenceLines], options);
        return new ScoredText(metric, [hypothesis], new WorkContext()).Score;
    }
}
