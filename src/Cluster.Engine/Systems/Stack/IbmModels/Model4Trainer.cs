using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.PartFiles;
using Cluster.Engine.Work;

namespace Cluster.Engine.Systems.Stack.IbmModels;

/// <summary>Estimates <see cref="Model4"/> by Viterbi training: first from Model 2's best alignments, then from its own.</summary>
internal static class Model4Trainer
{
    private const int Rounds = 3;

    // How many observations the distribution of all rows is worth in one row.
    private const float JumpPrior = 30;
    private const float FertilityPrior = 2;

    public static void Train(AlignedCorpus tokens, string path, WorkContext work)
    {
        AlignedCorpus corpus = TargetWords.Join(tokens, work);
        work.Progress(new WorkProgress("Learning word classes", 0, 0, "words"));
        byte[] sourceClasses = [],
            targetClasses = [];
        work.Invoke(
            () => sourceClasses = WordClasses.Learn(corpus.Source, work),
            () => targetClasses = WordClasses.Learn(corpus.Target, work)
        );
        var model2 = new Model2Trainer(corpus, work);
        int[] counts = new int[Model4Layout.Fertility(targetClasses.Length, 0)];
        float[] logs = new float[counts.Length];
        for (int round = 0; round < Rounds; round++)
        {
            work.Progress(new WorkProgress("Estimating Model 4", round, Rounds, "rounds"));
            Array.Clear(counts);
            work.For(
                corpus.Links.Shares,
                () => new Model4Aligner(corpus, model2, sourceClasses, targetClasses),
                (share, aligner) =>
                {
                    for ((int pair, int end) = corpus.Links.Pairs(share); pair < end; pair++)
                    {
                        aligner.Start(pair);
                        if (round > 0)
                        {
                            aligner.Climb(logs);
                        }

                        aligner.Count(counts);
                    }
                }
            );
            model2.Translations.Advance();
            Estimate(counts, logs);
        }

        using var part = new PartWriter(path, Model4.Format);
        ChannelLexicon.Write(
            part,
            corpus,
            model2.Translations,
            [
                .. Enumerable
                    .Range(0, targetClasses.Length)
                    .Select(word => (float)counts[Model4Layout.Fertility(word, 0)]),
            ],
            tokens.Target.Vocabulary
        );
        part.WriteSection<byte>(sourceClasses);
        part.WriteSection<byte>(targetClasses);
        part.WriteSection<float>(logs);
    }

    private static void Estimate(int[] counts, float[] logs)
    {
        Normalize(Model4Layout.NoSpurious..Model4Layout.UsualJump, 2, 1);
        Normalize(Model4Layout.Heads..Model4Layout.Tails, Model4Layout.Jumps, JumpPrior);
        Normalize(Model4Layout.Tails..Model4Layout.Words, Model4Layout.MaxJump, JumpPrior);
        Normalize(Model4Layout.Words.., Model4Layout.Fertilities, FertilityPrior);
        double sum = 0,
            total = 0;
        for (int index = Model4Layout.Heads; index < Model4Layout.Tails; index++)
        {
            (sum, total) = (sum + (counts[index] * (double)logs[index]), total + counts[index]);
        }

        logs[Model4Layout.UsualJump] = (float)(sum / Math.Max(1, total));

        void Normalize(Range table, int width, float prior) =>
            Smooth(counts.AsSpan(table), logs.AsSpan(table), width, prior);
    }

    /// <summary>Turns each row of counts into log probabilities, drawn towards those of all the rows together.</summary>
    private static void Smooth(ReadOnlySpan<int> counts, Span<float> logs, int width, float prior)
    {
        double[] overall = [.. Enumerable.Repeat(0.1, width)];
        for (int index = 0; index < counts.Length; index++)
        {
            overall[index % width] += counts[index];
        }

        double scale = prior / overall.Sum();
        for (int row = 0; row < counts.Length; row += width)
        {
            double total = prior;
            foreach (int count in counts.Slice(row, width))
            {
                total += count;
            }

            for (int column = 0; column < width; column++)
            {
                logs[row + column] = (float)Math.Log((counts[row + column] + (scale * overall[column])) / total);
            }
        }
    }
}
