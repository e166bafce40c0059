using Cluster.Engine.Learning.Alignment;
using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.PartFiles;
using Cluster.Engine.Primitives;
using Cluster.Engine.Work;

namespace Cluster.Engine.Systems.Stack.IbmModels;

/// <summary>Estimates <see cref="Model2"/> by EM, starting from the aligner's links.</summary>
internal sealed class Model2Trainer
{
    private const int Rounds = 3;

    private readonly AlignedCorpus _corpus;
    private readonly float[] _weights =
    [
        .. Enumerable
            .Range(-Displacements.Max, Displacements.Count)
            .Select(displacement => 1f / (1 + Math.Abs(displacement))),
    ];

    // Fixed-point counts: how often each displacement was chosen, how often its weight predicted that, and the words that produced nothing.
    private readonly long[] _chosen = new long[Displacements.Count];
    private readonly long[] _predicted = new long[Displacements.Count];
    private readonly long[] _barren;
    private float _empty = 0.1f;

    /// <summary>Runs EM.</summary>
    public Model2Trainer(AlignedCorpus corpus, WorkContext work)
    {
        _corpus = corpus;
        Translations = new TranslationCounts(corpus, work);
        _barren = new long[corpus.Target.Vocabulary.Count];
        for (int round = 0; round < Rounds; round++)
        {
            work.Progress(new WorkProgress("Estimating Model 2", round, Rounds, "rounds"));
            Improve(work);
        }
    }

    public TranslationCounts Translations { get; }

    public static void Train(AlignedCorpus tokens, string path, WorkContext work)
    {
        var trainer = new Model2Trainer(TargetWords.Join(tokens, work), work);
        using var part = new PartWriter(path, Model2.Format);
        ChannelLexicon.Write(
            part,
            trainer._corpus,
            trainer.Translations,
            [.. trainer._barren.Select(count => count / TranslationCounts.Unit)],
            tokens.Target.Vocabulary
        );
        part.WriteSection<float>([trainer._empty, .. trainer._weights]);
    }

    /// <summary>
    /// Fills in the likeliest target position of each source word, or -1 for the empty word. A word that the aligner
    /// linked chooses among its links, which are more often right than this model is.
    /// </summary>
    public void Align(int pair, Span<int> alignment)
    {
        ReadOnlySpan<int> source = _corpus.Source[pair],
            target = _corpus.Target[pair];
        ReadOnlySpan<WordLink> links = _corpus.Links[pair];
        (int l, int m) = (target.Length, source.Length);
        for (int j = 0; j < m; j++)
        {
            bool linked = !links.IsEmpty && links[0].Source == j;
            float best = linked
                ? 0
                : _empty
                    / (1 - _empty)
                    * Displacements.Total(_weights, l, j, m)
                    * Translations.Inverse(Translations.Row(source[j]).First);
            alignment[j] = -1;
            for (int i = 0; i < l; i++)
            {
                bool link = !links.IsEmpty && links[0] == new WordLink(j, i);
                links = link ? links[1..] : links;
                int entry = link || !linked ? Translations.Find(source[j], target[i]) : -1;
                float joint = entry < 0 ? 0 : _weights[Displacements.Index(i, l, j, m)] * Translations.Inverse(entry);
                (best, alignment[j]) = joint > best ? (joint, i) : (best, alignment[j]);
            }
        }
    }

    private static void Add(long[] counts, int index, float count) =>
        Interlocked.Add(ref counts[index], (long)(count * TranslationCounts.Unit));

    private void Improve(WorkContext work)
    {
        Array.ForEach([_chosen, _predicted, _barren], Array.Clear);
        work.For(_corpus.Links.Shares, share =>
        {
            Span<float> chosen = stackalloc float[Displacements.Count];
            Span<float> predicted = stackalloc float[Displacements.Count];
            for ((int pair, int end) = _corpus.Links.Pairs(share); pair < end; pair++)
            {
                Count(_corpus.Source[pair], _corpus.Target[pair], chosen, predicted);
            }

            for (int index = 0; index < Displacements.Count; index++)
            {
                Add(_chosen, index, chosen[index]);
                Add(_predicted, index, predicted[index]);
            }
        });
        Translations.Advance();
        _empty = (float)(
            (_corpus.Source.WordCount - (_chosen.Sum() / (double)TranslationCounts.Unit) + 1)
            / (_corpus.Source.WordCount + 2)
        );

        // The weights are normalised over different positions for each word, so they are scaled towards their counts.
        for (int index = 0; index < Displacements.Count; index++)
        {
            _weights[index] *= (_chosen[index] + TranslationCounts.Unit) / (_predicted[index] + TranslationCounts.Unit);
        }
    }

    private void Count(ReadOnlySpan<int> source, ReadOnlySpan<int> target, Span<float> chosen, Span<float> predicted)
    {
        (int l, int m) = (target.Length, source.Length);
        Span<int> entries = stackalloc int[WordAligner.MaxLength];
        Span<float> joint = stackalloc float[WordAligner.MaxLength];
        Span<float> barren = stackalloc float[WordAligner.MaxLength];
        barren.Fill(1);
        for (int j = 0; j < m; j++)
        {
            int emptyEntry = Translations.Row(source[j]).First;
            float weightTotal = Displacements.Total(_weights, l, j, m);
            float empty = _empty * Translations.Inverse(emptyEntry);
            float total = empty;
            for (int i = 0; i < l; i++)
            {
                entries[i] = Translations.Find(source[j], target[i]);
                total += joint[i] =
                    entries[i] < 0
                        ? 0
                        : (1 - _empty)
                            * _weights[Displacements.Index(i, l, j, m)]
                            / weightTotal
                            * Translations.Inverse(entries[i]);
            }

            Translations.Add(emptyEntry, empty / total);
            for (int i = 0; i < l; i++)
            {
                int index = Displacements.Index(i, l, j, m);
                predicted[index] += (1 - (empty / total)) * _weights[index] / weightTotal;
                if (entries[i] >= 0)
                {
                    Translations.Add(entries[i], joint[i] / total);
                    chosen[index] += joint[i] / total;
                    barren[i] *= 1 - (joint[i] / total);
                }
            }
        }

        for (int i = 0; i < l; i++)
        {
            Add(_barren, target[i], barren[i]);
        }
    }
}
