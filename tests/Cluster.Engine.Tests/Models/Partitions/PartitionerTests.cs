using Cluster.Engine.Models;
using Cluster.Engine.Models.Partitions;
using Cluster.Engine.Primitives;
using Cluster.Engine.Tests.Systems.Phrase;
using Cluster.Engine.Training;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Engine.Tests.Models.Partitions;

public sealed class PartitionerTests : IDisposable
{
    // Lists with scores, features and the count of hypotheses show any difference in a score or a state.
    private static readonly TranslationSettings Everything = new(Beam: 10, Nbest: 5, Format: OutputFormat.Jsonl);

    private readonly TempFolder _folder = new();

    [Fact]
    public void RandomModelsWithGapsTranslateToTheSameBytes()
    {
        for (int seed = 0; seed < 25; seed++)
        {
            using var folder = new TempFolder();
            var random = SeededRandom.For(8, seed);
            using Translator whole = new RandomPhraseModel(random).Import(folder);
            using Translator split = Translator.Open(Split(folder, 1 + random.Next(5)));
            string[] lines =
            [
                .. Enumerable
                    .Range(0, 8)
                    .Select(length => string.Join(' ', RandomPhraseModel.Sentence(random, length))),
            ];
            Assert.Equal(whole.Render(0, lines, Everything), split.Render(0, lines, Everything));
            Assert.All(lines, line =>
                Assert.Equal(whole.Render(0, line, Everything), split.Render(0, line, Everything))
            );
        }
    }

    [Fact]
    public void ABatchAsksEachPartitionOnceForAPartOfIt()
    {
        (string[] source, string[] target) = MadeUpCorpus.Make(3000, seed: 1, vocabulary: 2000);
        Trainer.Train(
            new TrainingJob("xx", "yy", new Bitext("", source, target)) { Tune = false },
            _folder["model"],
            new WorkContext()
        );
        string folder = Split(_folder, 4);
        using var partitions = new LocalPartitions(part => Path.Combine(folder, part.Name));
        var asked = new List<FetchedSlice>();
        using Translator whole = Translator.Open(_folder["model"]);
        using Translator split = Translator.Open(
            ModelManifest.Read(folder),
            part => PartNames.IsPartition(part.Name) ? "" : Path.Combine(folder, part.Name),
            async (part, request) =>
            {
                byte[] slice = await partitions.CutAsync(part, request);
                asked.Add(new FetchedSlice(part, slice.Length));
                return slice;
            }
        );
        string[] lines =
        [
            .. MadeUpCorpus.Make(SliceRequest.MaxSentences + 50, seed: 2, vocabulary: 2100).Source,
            "{0} t5 S7.",
        ];
        Assert.Equal(whole.Render(0, lines[..30], Everything), split.Render(0, lines[..30], Everything));

        // Four partitions of the phrase table and four of the language model.
        Assert.Equal(8, asked.Count);
        Assert.Distinct(asked.Select(ask => ask.Part));
        Assert.All(asked, ask => Assert.InRange(ask.Bytes, 1, ask.Part.Bytes / 5));
        Assert.Equal(whole.Render(0, lines, Everything), split.Render(0, lines, Everything));
        MtcException refusal = Assert.Throws<MtcException>(() =>
            Partitioner.Split(folder, _folder["again"], 2, new WorkContext())
        );
        Assert.Contains("already in 4 partitions", refusal.Message);
    }

    [Theory]
    [InlineData(new byte[0])]
    [InlineData(new byte[] { 9 })]
    [InlineData(new byte[] { 1, 5, 1 })]
    [InlineData(new byte[] { 2, 2, 0x80, 0x80 })]
    public void AMalformedRequestIsRefused(byte[] request) =>
        Assert.Throws<MtcException>(() => SliceRequest.Parse(request));

    public void Dispose() => _folder.Dispose();

    private static string Split(TempFolder folder, int count)
    {
        Partitioner.Split(
            folder["model"],
            Directory.CreateDirectory(folder["split"]).FullName,
            count,
            new WorkContext()
        );
        return folder["split"];
    }

    private sealed record FetchedSlice(ModelPart Part, int Bytes);
}
