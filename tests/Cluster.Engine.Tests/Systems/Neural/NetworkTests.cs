using Cluster.Engine.Models;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems.Neural;
using Cluster.Engine.Systems.Neural.Networks;
using Cluster.Engine.Training;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Engine.Tests.Systems.Neural;

public sealed unsafe class NetworkTests
{
    [Theory]
    [InlineData(4, 16, 16, false)]
    [InlineData(12, 300, 48, false)]
    [InlineData(32, 144, 32, true)]
    public void AProductEqualsItsDefinition(int rows, int inner, int columns, bool transposed)
    {
        var random = new SeededRandom(1);
        float[] Small(int length) => [.. Enumerable.Range(0, length).Select(_ => (float)random.Next(9) - 4)];
        (float[] left, float[] right, float[] product) = (
            Small(rows * inner),
            Small(inner * columns),
            Small(rows * columns)
        );
        (int rowStep, int columnStep) = transposed ? (1, rows) : (inner, 1);
        fixed (
            float* a = left,
                b = right,
                c = product
        )
        {
            Matrices.Multiply(c, a, rowStep, columnStep, b, rows, inner, columns);
        }

        Assert.Equal(
            product.Select(
                (_, at) =>
                    Enumerable
                        .Range(0, inner)
                        .Sum(k =>
                            left[(at / columns * rowStep) + (k * columnStep)] * right[(k * columns) + (at % columns)]
                        )
            ),
            product
        );
    }

    [Fact]
    public void AWordComesFromItsMiddleLinkOrFromTheNextWords()
    {
        int[] positions = new int[5];
        Step.Affiliate([new(0, 3), new(1, 1), new(2, 1), new(4, 1)], producesSource: false, positions);
        Assert.Equal([2, 2, 0, 0, 0], positions);
    }

    /// <summary>The recorded score stands for stored networks: it changes if their layout or their inputs do.</summary>
    [Fact]
    public void JumpsAndWordsEachSumToOneAndKeepTheirMeaning()
    {
        var (layout, random) = (new NetworkLayout(6, 6), new SeededRandom(7));
        float[] weights = [.. Enumerable.Range(0, layout.Length).Select(_ => (float)(random.NextDouble() - 0.5) / 4)];
        NetworkWord[] words = [.. Enumerable.Range(0, 8).Select(id => NetworkWord.Of(id, $"Word{id}"))];
        Choices choices = Choices.Count([(4L << 32) | 3, (4L << 32) | 3, (4L << 32) | 7], words.Length, words);
        var walk = new Step[4];
        Step.Walk([words[3], words[4], words[7]], [words[5], words[3], words[6]], [2, 1, 0], backwards: true, walk);

        // The last word stands for all that are not among the choices.
        Step[] steps =
        [
            .. ((int[])[3, 7, 5]).Select(id => walk[2] with { Word = words[id] }),
            .. Enumerable.Range(0, Step.Jumps).Select(jump => walk[2] with { JumpOut = jump }),
        ];
        var scores = new (float Word, float Jump)[steps.Length];
        fixed (float* values = weights)
        fixed (int* starts = choices.Starts)
        fixed (Choice* entries = choices.Entries)
        {
            new Network(layout, values, starts, entries).Score(steps, scores);
        }

        Assert.Equal(1, scores[..3].Sum(score => Math.Exp(score.Word)), 1e-5);
        Assert.Equal(1, scores[3..].Sum(score => Math.Exp(score.Jump)), 1e-5);
        Assert.Equal(-3.0499, scores[0].Word + scores[0].Jump, 1e-4);
    }

    [Fact]
    public void TheCachedFirstLayerAgreesWithTrainingWhateverCameBefore()
    {
        const int Words = 2000;
        var (layout, random) = (new NetworkLayout(Words, Words), new SeededRandom(3));
        float[] weights = [.. Enumerable.Range(0, layout.Length).Select(_ => (float)(random.NextDouble() - 0.5) / 4)];
        NetworkWord[] words =
        [
            .. Enumerable.Range(0, Words).Select(id => new NetworkWord(id, random.Next(NetworkWord.Endings))),
        ];
        Choices choices = Choices.Count([(4L << 32) | 3], Words, words);
        var steps = new Step[Words + 1];
        Step.Walk(
            words,
            words,
            [.. words.Select(word => Math.Max(0, word.Id - random.Next(6)))],
            backwards: false,
            steps
        );
        var (first, again) = (new (float Word, float Jump)[steps.Length], new (float Word, float Jump)[steps.Length]);
        fixed (float* values = weights)
        fixed (int* starts = choices.Starts)
        fixed (Choice* entries = choices.Entries)
        {
            var network = new Network(layout, values, starts, entries);
            network.Score(steps, first);
            network.Score([.. Enumerable.Reverse(steps)], again);
            Assert.Equal(first, Enumerable.Reverse(again));
            for (int index = 0; index < steps.Length; index += 20)
            {
                network.Forward(steps.AsSpan(index, 1));
                Assert.Equal(network.AnswerJump(steps[index], 0), first[index].Jump, 1e-4);
            }
        }
    }

    [Fact]
    public void ASourceWordOutsideEveryPhraseChoosesTheSense()
    {
        // "bank" follows its cue at a distance, and the cue has the same translation either way, so only the networks can tell.
        var random = new SeededRandom(1);
        (string Source, string Target) Pair()
        {
            (int sense, int first, int second) = (random.Next(2), random.Next(150), random.Next(150));
            return ($"cue{sense} s{first} s{second} bank", $"hint t{first} t{second} sense{sense}");
        }

        (string Source, string Target)[] pairs = [.. Enumerable.Range(0, 2000).Select(_ => Pair())],
            tests = [.. Enumerable.Range(0, 100).Select(_ => Pair())];
        using var folder = new TempFolder();
        var corpus = new Bitext("", [.. pairs.Select(pair => pair.Source)], [.. pairs.Select(pair => pair.Target)]);
        Trainer.Train(
            new TrainingJob("xx", "yy", corpus)
            {
                Tokenized = true,
                Tune = false,
                Systems = ["phrase", "neural"],
            },
            folder["model"],
            new WorkContext()
        );
        Assert.Contains(NeuralKind.NetworksPart, ModelManifest.Read(folder["model"]).Parts.Select(part => part.Name));
        using Translator translator = Translator.Open(folder["model"]);
        int Right(string system) =>
            tests.Count(test =>
                translator.Render(0, test.Source, new TranslationSettings(system)) == test.Target + "\n"
            );
        Assert.InRange(Right("phrase"), 0, 70);
        Assert.InRange(Right("neural"), 90, 100);
    }
}
