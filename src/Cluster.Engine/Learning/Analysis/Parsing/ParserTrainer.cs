using Cluster.Engine.Learning.Analysis.FeatureExtraction;
using Cluster.Engine.Learning.Analysis.Perceptrons;
using Cluster.Engine.Primitives;
using Cluster.Engine.Work;

namespace Cluster.Engine.Learning.Analysis.Parsing;

/// <summary>Learns the weights of the <see cref="TransitionParser"/>, in several passes over a treebank.</summary>
internal static class ParserTrainer
{
    private static readonly Hyperparameters Hyperparameters = new(Epochs: 10, Margin: 60, WeightsPerWord: 32);

    /// <summary>
    /// Returns a table of <see cref="HashedWeights"/>, from sentences with predicted tags and gold heads.
    /// </summary>
    public static sbyte[] Train(IEnumerable<SentenceAttributes> sentences, SeededRandom random, WorkContext work)
    {
        GoldParse[] parses = [.. sentences.Select(GoldParseOf)];
        long words = parses.Sum(parse => (long)parse.Sentence.Count);
        var perceptron = new AveragedPerceptron(words * Hyperparameters.WeightsPerWord, TransitionParser.OutputCount);
        var parser = new TransitionParser();
        for (int epoch = 0; epoch < Hyperparameters.Epochs; epoch++)
        {
            work.Progress(new WorkProgress("Learning to parse", epoch, Hyperparameters.Epochs, "passes"));
            random.Shuffle(parses.AsSpan());
            foreach (GoldParse parse in parses)
            {
                work.Cancellation.ThrowIfCancellationRequested();
                parser.Train(parse.Sentence, parse.Transitions, perceptron, Hyperparameters.Margin);
                perceptron.NextStep();
            }
        }

        return perceptron.Finish();
    }

    private static GoldParse GoldParseOf(SentenceAttributes sentence)
    {
        int[] heads = [.. Enumerable.Range(0, sentence.Count).Select(position => sentence[position].Head)];
        ArcStandardOracle.Projectivize(heads);
        return new GoldParse(sentence, ArcStandardOracle.TransitionsFor(heads));
    }

    private readonly record struct GoldParse(SentenceAttributes Sentence, Transition[] Transitions);
}
