using Cluster.Engine.Primitives;
using Cluster.Engine.Systems.Neural.Networks;

namespace Cluster.Engine.Tests.Systems.Neural;

/// <summary>Checks the forward pass of the neural system's networks, and the pieces that it is made of.</summary>
public sealed class NetworkTests
{
    [Theory]
    [InlineData(4, 16, 16, false)]
    [InlineData(12, 300, 48, false)]
    [InlineData(32, 144, 32, true)]
    public unsafe void AProductEqualsItsDefinition(int rows, int inner, int columns, bool transposed)
    {
        // Small whole numbers make every sum exact, whatever its order.
        var random = new SeededRandom(1);
        float[] left = SmallNumbers(rows * inner, random);
        float[] right = SmallNumbers(inner * columns, random);
        float[] product = SmallNumbers(rows * columns, random);
        fixed (float* leftAddress = left)
        fixed (float* rightAddress = right)
        fixed (float* productAddress = product)
        {
            if (transposed)
            {
                Matrices.MultiplyTransposed(productAddress, leftAddress, rightAddress, rows, inner, columns);
            }
            else
            {
                Matrices.Multiply(productAddress, leftAddress, rightAddress, rows, inner, columns);
            }
        }

        float[] expected = new float[rows * columns];
        for (int cell = 0; cell < expected.Length; cell++)
        {
            (int row, int column) = Math.DivRem(cell, columns);
            for (int k = 0; k < inner; k++)
            {
                float leftValue = transposed ? left[(k * rows) + row] : left[(row * inner) + k];
                expected[cell] += leftValue * right[(k * columns) + column];
            }
        }

        Assert.Equal(expected, product);
    }

    [Fact]
    public void AWordComesFromItsMiddleLinkOrFromTheNextWords()
    {
        WordLink[] links = [new(0, 3), new(1, 1), new(2, 1), new(4, 1)];
        Assert.Equal([2, 2, 0, 0, 0], Affiliation.Positions(links, producesSource: false, producedLength: 5));
    }

    /// <summary>The recorded score stands for stored networks: it changes if their layout or their inputs do.</summary>
    [Fact]
    public void JumpsAndWordsEachSumToOneAndKeepTheirMeaning()
    {
        var layout = new NetworkLayout(GivenWords: 6, ProducedWords: 6);
        NetworkWord[] words = [.. Enumerable.Range(0, 8).Select(id => NetworkWord.Of(id, $"Word{id}"))];
        long[] pairs = [Shortlists.PackPair(4, 3), Shortlists.PackPair(4, 3), Shortlists.PackPair(4, 7)];
        float[] weights = TestNetwork.RandomWeights(layout, new SeededRandom(7));
        using var network = new TestNetwork(layout, weights, Shortlists.Count(pairs, words.Length, words));

        NetworkWord[] given = [words[3], words[4], words[7]];
        NetworkWord[] produced = [words[5], words[3], words[6]];
        var sentence = new NetworkExample[produced.Length + 1];
        NetworkExample.FillSentence(given, produced, positions: [2, 1, 0], backwards: true, sentence);
        NetworkExample fromWord4 = sentence[2];

        // Words 3 and 7 are on word 4's shortlist, and word 5 stands for all that are not.
        NetworkWord[] candidates = [words[3], words[7], words[5]];
        IEnumerable<int> jumps = Enumerable.Range(0, NetworkExample.Jumps);
        ExampleScore[] byWord = network.Score([.. candidates.Select(word => fromWord4 with { Word = word })]);
        ExampleScore[] byJump = network.Score([.. jumps.Select(jump => fromWord4 with { JumpOut = jump })]);

        Assert.Equal(1, byWord.Sum(score => Math.Exp(score.Word)), 1e-5);
        Assert.Equal(1, byJump.Sum(score => Math.Exp(score.Jump)), 1e-5);
        Assert.Equal(-3.0499, byWord[0].Word + byWord[0].Jump, 1e-4);
    }

    [Fact]
    public void TheCachedHiddenLayerAgreesWithTrainingWhateverCameBefore()
    {
        // So many words overflow the cache.
        const int Words = 2000;
        var layout = new NetworkLayout(Words, Words);
        var random = new SeededRandom(3);
        float[] weights = TestNetwork.RandomWeights(layout, random);
        NetworkWord[] words =
        [
            .. Enumerable.Range(0, Words).Select(id => new NetworkWord(id, random.Next(NetworkWord.Endings))),
        ];
        int[] positions = Array.ConvertAll(words, word => Math.Max(0, word.Id - random.Next(6)));
        var examples = new NetworkExample[Words + 1];
        NetworkExample.FillSentence(words, words, positions, backwards: false, examples);
        using var test = new TestNetwork(layout, weights, Shortlists.Count([Shortlists.PackPair(4, 3)], Words, words));

        ExampleScore[] inOrder = test.Score(examples);
        ExampleScore[] inReverse = test.Score([.. Enumerable.Reverse(examples)]);

        Assert.Equal(inOrder, Enumerable.Reverse(inReverse));
        for (int index = 0; index < examples.Length; index += 20)
        {
            test.Network.Forward(examples.AsSpan(index, 1));
            Assert.Equal(test.Network.PredictJump(examples[index], 0), inOrder[index].Jump, 1e-4);
        }
    }

    private static float[] SmallNumbers(int length, SeededRandom random) =>
        [.. Enumerable.Range(0, length).Select(_ => (float)random.Next(9) - 4)];
}
