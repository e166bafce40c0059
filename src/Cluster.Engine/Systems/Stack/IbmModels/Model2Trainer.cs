using Cluster.Engine.Learning.Alignment;
using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.PartFiles;
using Cluster.Engine.Primitives;
using Cluster.Engine.Work;

namespace Cluster.Engine.Systems.Stack.IbmModels;

/// <summary>
/// Estimates <see cref="Model2"/> by expectation maximisation (EM), starting from the aligner's links. As in Brown et
/// al. (1993), j is a position among the m source words, and i one among the l target words.
/// </summary>
internal sealed class Model2Trainer
{
    /// <summary>What <see cref="Align"/> gives a source word that the empty word produces.</summary>
    public const int Unaligned = -1;

    private const int Rounds = 3;
    private const float InitialEmptyProbability = 0.1f;

    private readonly AlignedCorpus _corpus;
    private readonly float[] _displacementWeights = InitialWeights();

    // Counts in fixed point, which threads add to. For each displacement: how often it was chosen, given the words, and
    // how often its weight alone predicted that. For each target word: how often it produced nothing.
    private readonly long[] _chosenCounts = new long[Displacements.Count];
    private readonly long[] _predictedCounts = new long[Displacements.Count];
    private readonly long[] _zeroFertilityCounts;

    private float _emptyProbability = InitialEmptyProbability;

    private Model2Trainer(AlignedCorpus corpus, WorkContext work)
    {
        _corpus = corpus;
        Translations = new TranslationCounts(corpus, work);
        _zeroFertilityCounts = new long[corpus.Target.Vocabulary.Count];
    }

    public TranslationCounts Translations { get; }

    /// <summary>Trains the model on a corpus of tokens, and writes its part.</summary>
    public static void Train(AlignedCorpus tokens, string path, WorkContext work)
    {
        AlignedCorpus corpus = TargetWords.Join(tokens, work);
        Model2Trainer trained = Estimate(corpus, work);
        float[] zeroFertilityCounts = Array.ConvertAll(trained._zeroFertilityCounts, FixedPointCounts.ToFloat);
        using var part = new PartWriter(path, Model2.Format);
        new ChannelLexiconWriter(corpus, trained.Translations).Write(
            part,
            zeroFertilityCounts,
            tokens.Target.Vocabulary
        );
        part.WriteSection<float>([trained._emptyProbability, .. trained._displacementWeights]);
    }

    /// <summary>Runs all the rounds of EM, and returns the trainer with its final parameters.</summary>
    public static Model2Trainer Estimate(AlignedCorpus corpus, WorkContext work)
    {
        var trainer = new Model2Trainer(corpus, work);
        for (int round = 0; round < Rounds; round++)
        {
            work.Progress(new WorkProgress("Estimating Model 2", round, Rounds, "rounds"));
            trainer.Expect(work);
            trainer.Maximise();
        }

        return trainer;
    }

    /// <summary>
    /// Fills in the likeliest target position of each source word of a pair, or <see cref="Unaligned"/>. A word that
    /// the aligner linked chooses only among its links, which are more often right than this model is.
    /// </summary>
    public void Align(int pair, Span<int> alignment)
    {
        ReadOnlySpan<int> source = _corpus.Source[pair];
        ReadOnlySpan<int> target = _corpus.Target[pair];
        int l = target.Length;
        int m = source.Length;

        // The links are sorted, so those that the loops have not yet passed start with the next one to be met.
        ReadOnlySpan<WordLink> linksAhead = _corpus.Links[pair];
        for (int j = 0; j < m; j++)
        {
            bool hasLinks = !linksAhead.IsEmpty && linksAhead[0].Source == j;
            float best = hasLinks ? 0 : EmptyWordScore(source[j], l, j, m);
            alignment[j] = Unaligned;
            for (int i = 0; i < l; i++)
            {
                if (!linksAhead.IsEmpty && linksAhead[0] == new WordLink(j, i))
                {
                    linksAhead = linksAhead[1..];
                }
                else if (hasLinks)
                {
                    continue;
                }

                int entry = Translations.Find(source[j], target[i]);
                if (entry == TranslationCounts.NoEntry)
                {
                    continue;
                }

                float score = _displacementWeights[Displacements.Index(i, l, j, m)] * Translations.Inverse(entry);
                if (score > best)
                {
                    best = score;
                    alignment[j] = i;
                }
            }
        }
    }

    /// <summary>At first, weights fall with the distance from the diagonal.</summary>
    private static float[] InitialWeights()
    {
        IEnumerable<int> displacements = Enumerable.Range(-Displacements.Max, Displacements.Count);
        return [.. displacements.Select(displacement => 1f / (1 + Math.Abs(displacement)))];
    }

    /// <summary>
    /// The empty word's probability, scaled to compare with a displacement's weight times t(source | target).
    /// </summary>
    private float EmptyWordScore(int sourceWord, int l, int j, int m)
    {
        float odds = _emptyProbability / (1 - _emptyProbability);
        float totalWeight = Displacements.Total(_displacementWeights, l, j, m);
        return odds * totalWeight * Translations.Inverse(Translations.EmptyWordEntry(sourceWord));
    }

    /// <summary>The E step: gathers expected counts from the whole corpus.</summary>
    private void Expect(WorkContext work)
    {
        Array.Clear(_chosenCounts);
        Array.Clear(_predictedCounts);
        Array.Clear(_zeroFertilityCounts);
        work.For(_corpus.Links.ShareCount, CountShare);
    }

    /// <summary>The M step: makes the parameters fit the counts.</summary>
    private void Maximise()
    {
        Translations.FinishRound();

        // A source word that chose no displacement chose the empty word. Both outcomes are smoothed by adding one.
        double wordsWithPosition = _chosenCounts.Sum() / (double)FixedPointCounts.One;
        double wordsFromEmpty = _corpus.Source.WordCount - wordsWithPosition;
        _emptyProbability = (float)((wordsFromEmpty + 1) / (_corpus.Source.WordCount + 2));

        // Each word normalises the weights over other positions, so no formula gives the best ones. As in iterative
        // scaling, each is multiplied by how much more often it was chosen than predicted.
        for (int index = 0; index < Displacements.Count; index++)
        {
            _displacementWeights[index] *=
                (_chosenCounts[index] + FixedPointCounts.One) / (_predictedCounts[index] + FixedPointCounts.One);
        }
    }

    /// <summary>
    /// Every word adds to the few displacement counts, so a share sums its own before it touches the shared ones.
    /// </summary>
    private void CountShare(int share)
    {
        Span<float> chosen = stackalloc float[Displacements.Count];
        Span<float> predicted = stackalloc float[Displacements.Count];
        (int firstPair, int endPair) = _corpus.Links.PairsOfShare(share);
        for (int pair = firstPair; pair < endPair; pair++)
        {
            CountPair(_corpus.Source[pair], _corpus.Target[pair], chosen, predicted);
        }

        for (int index = 0; index < Displacements.Count; index++)
        {
            FixedPointCounts.Add(ref _chosenCounts[index], chosen[index]);
            FixedPointCounts.Add(ref _predictedCounts[index], predicted[index]);
        }
    }

    /// <summary>
    /// Shares each source word of a pair among the target words, by the posterior that each produced it.
    /// </summary>
    private void CountPair(
        ReadOnlySpan<int> source,
        ReadOnlySpan<int> target,
        Span<float> chosen,
        Span<float> predicted
    )
    {
        int l = target.Length;
        int m = source.Length;

        // For each target word: its entry with source word j, the joint probability that it is chosen and produces
        // that word, and the probability that it has produced none so far.
        Span<int> entries = stackalloc int[WordAligner.MaxLength];
        Span<float> joint = stackalloc float[WordAligner.MaxLength];
        Span<float> producesNothing = stackalloc float[WordAligner.MaxLength];
        producesNothing.Fill(1);
        for (int j = 0; j < m; j++)
        {
            int emptyEntry = Translations.EmptyWordEntry(source[j]);
            float totalWeight = Displacements.Total(_displacementWeights, l, j, m);
            float emptyJoint = _emptyProbability * Translations.Inverse(emptyEntry);
            float total = emptyJoint;
            for (int i = 0; i < l; i++)
            {
                entries[i] = Translations.Find(source[j], target[i]);
                if (entries[i] != TranslationCounts.NoEntry)
                {
                    float weight = _displacementWeights[Displacements.Index(i, l, j, m)];
                    joint[i] = (1 - _emptyProbability) * weight / totalWeight * Translations.Inverse(entries[i]);
                    total += joint[i];
                }
            }

            float emptyPosterior = emptyJoint / total;
            Translations.Add(emptyEntry, emptyPosterior);
            for (int i = 0; i < l; i++)
            {
                int displacement = Displacements.Index(i, l, j, m);
                predicted[displacement] += (1 - emptyPosterior) * _displacementWeights[displacement] / totalWeight;
                if (entries[i] != TranslationCounts.NoEntry)
                {
                    float posterior = joint[i] / total;
                    Translations.Add(entries[i], posterior);
                    chosen[displacement] += posterior;
                    producesNothing[i] *= 1 - posterior;
                }
            }
        }

        for (int i = 0; i < l; i++)
        {
            FixedPointCounts.Add(ref _zeroFertilityCounts[target[i]], producesNothing[i]);
        }
    }
}
