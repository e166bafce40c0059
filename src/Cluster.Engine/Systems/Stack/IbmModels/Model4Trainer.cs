using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.PartFiles;
using Cluster.Engine.Work;

namespace Cluster.Engine.Systems.Stack.IbmModels;

/// <summary>
/// Estimates <see cref="Model4"/> by Viterbi training, in which each round counts only the best alignment of each
/// sentence pair. The first round takes Model 2's best alignments, and later rounds the <see cref="Model4Aligner"/>'s.
/// </summary>
internal sealed class Model4Trainer
{
    private const int Rounds = 3;

    // Each row of a table is smoothed towards the distribution of the whole table, which counts as this many
    // observations in the row.
    private const float SpuriousPrior = 1;
    private const float JumpPrior = 30;
    private const float FertilityPrior = 2;

    // Added to each outcome in the distribution of a whole table, so that none is impossible.
    private const double UnseenOutcomeCount = 0.1;

    private readonly AlignedCorpus _corpus;
    private readonly byte[] _sourceClasses;
    private readonly byte[] _targetClasses;

    // It gives the first alignments, and its translation counts go on to be Model 4's.
    private readonly Model2Trainer _model2;

    // Both are in the Model4Layout.
    private readonly int[] _counts;
    private readonly float[] _logProbs;

    private Model4Trainer(AlignedCorpus corpus, byte[] sourceClasses, byte[] targetClasses, Model2Trainer model2)
    {
        _corpus = corpus;
        _sourceClasses = sourceClasses;
        _targetClasses = targetClasses;
        _model2 = model2;
        _counts = new int[Model4Layout.Length(targetClasses.Length)];
        _logProbs = new float[_counts.Length];
    }

    /// <summary>Trains the model on a corpus of tokens, and writes its part.</summary>
    public static void Train(AlignedCorpus tokens, string path, WorkContext work)
    {
        AlignedCorpus corpus = TargetWords.Join(tokens, work);
        work.Progress(new WorkProgress("Learning word classes", 0, 0, "words"));
        byte[] sourceClasses = [];
        byte[] targetClasses = [];
        work.Invoke(
            () => sourceClasses = WordClasses.Learn(corpus.Source, work),
            () => targetClasses = WordClasses.Learn(corpus.Target, work)
        );

        var trainer = new Model4Trainer(corpus, sourceClasses, targetClasses, Model2Trainer.Estimate(corpus, work));
        for (int round = 0; round < Rounds; round++)
        {
            work.Progress(new WorkProgress("Estimating Model 4", round, Rounds, "rounds"));
            trainer.CountBestAlignments(climbs: round > 0, work);
            trainer.EstimateParameters();
        }

        trainer.Write(path, tokens);
    }

    private void CountBestAlignments(bool climbs, WorkContext work)
    {
        Array.Clear(_counts);
        work.For(
            _corpus.Links.ShareCount,
            () => new Model4Aligner(_corpus, _model2, _sourceClasses, _targetClasses),
            (share, aligner) => CountShare(share, aligner, climbs)
        );
    }

    private void CountShare(int share, Model4Aligner aligner, bool climbs)
    {
        (int firstPair, int endPair) = _corpus.Links.PairsOfShare(share);
        for (int pair = firstPair; pair < endPair; pair++)
        {
            aligner.Start(pair);
            if (climbs)
            {
                aligner.Climb(_logProbs);
            }

            aligner.Count(_counts);
        }
    }

    private void EstimateParameters()
    {
        _model2.Translations.FinishRound();
        Normalise(Model4Layout.NoSpurious..(Model4Layout.Spurious + 1), rowLength: 2, SpuriousPrior);
        Normalise(Model4Layout.HeadTable..Model4Layout.NonHeadTable, Model4Layout.HeadRowLength, JumpPrior);
        Normalise(Model4Layout.NonHeadTable..Model4Layout.FertilityTable, Model4Layout.NonHeadRowLength, JumpPrior);
        Normalise(Model4Layout.FertilityTable.., Model4Layout.FertilityRowLength, FertilityPrior);
        _logProbs[Model4Layout.MeanHeadJump] = MeanLogProbOfHeadJumps();
    }

    /// <summary>Turns each row of a table's counts into smoothed log probabilities.</summary>
    private void Normalise(Range table, int rowLength, float prior)
    {
        ReadOnlySpan<int> counts = _counts.AsSpan(table);
        Span<float> logProbs = _logProbs.AsSpan(table);
        double[] columnTotals = [.. Enumerable.Repeat(UnseenOutcomeCount, rowLength)];
        for (int index = 0; index < counts.Length; index++)
        {
            columnTotals[index % rowLength] += counts[index];
        }

        double priorPerCount = prior / columnTotals.Sum();
        for (int rowStart = 0; rowStart < counts.Length; rowStart += rowLength)
        {
            double rowTotal = prior;
            foreach (int count in counts.Slice(rowStart, rowLength))
            {
                rowTotal += count;
            }

            for (int column = 0; column < rowLength; column++)
            {
                double smoothedCount = counts[rowStart + column] + (priorPerCount * columnTotals[column]);
                logProbs[rowStart + column] = (float)Math.Log(smoothedCount / rowTotal);
            }
        }
    }

    private float MeanLogProbOfHeadJumps()
    {
        double sum = 0;
        double jumps = 0;
        for (int index = Model4Layout.HeadTable; index < Model4Layout.NonHeadTable; index++)
        {
            sum += _counts[index] * (double)_logProbs[index];
            jumps += _counts[index];
        }

        return (float)(sum / Math.Max(1, jumps));
    }

    private void Write(string path, AlignedCorpus tokens)
    {
        float[] zeroFertilityCounts = new float[_targetClasses.Length];
        for (int word = 0; word < zeroFertilityCounts.Length; word++)
        {
            zeroFertilityCounts[word] = _counts[Model4Layout.Fertility(word, 0)];
        }

        using var part = new PartWriter(path, Model4.Format);
        var lexicon = new ChannelLexiconWriter(_corpus, _model2.Translations);
        lexicon.Write(part, zeroFertilityCounts, tokens.Target.Vocabulary);
        part.WriteSection<byte>(_sourceClasses);
        part.WriteSection<byte>(_targetClasses);
        part.WriteSection<float>(_logProbs);
    }
}
