using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.PartFiles;

namespace Cluster.Engine.Systems.Common.Channel;

/// <summary>
/// How likely words are to be singletons, which is Wu's term for words with no counterpart in the other language. A
/// source singleton is skipped in translation, and a target singleton is inserted. The chances come from the unlinked
/// words of the corpus, and from the entries of the user's lexicon that have no target. Logarithms are natural.
/// </summary>
internal sealed class Singletons(string path) : IDisposable
{
    private const int SkipSection = 0;
    private const int MarkedSection = 1;
    private const int InsertionSection = 2;

    /// <summary>
    /// For a word that the corpus lacks. It is so low that the word is skipped only if nothing else parses.
    /// </summary>
    private const float LastResortLogProb = -50;

    /// <summary>
    /// Added to each word's count of skips, so that a word which was always linked can still be skipped.
    /// </summary>
    private const double SkipSmoothing = 0.01;

    /// <summary>Each insertable word is tried beside every entry, so only the commonest few are kept.</summary>
    private const int MostInsertions = 8;

    private static readonly PartFormat Format = new("singletons", Version: 1, Sections: 3);

    private readonly MappedPart _part = new(path, Format);

    /// <summary>For each source word, the log probability that it is skipped.</summary>
    public ReadOnlySpan<float> SkipLogProbs => _part.Section<float>(SkipSection);

    /// <summary>The target words that are most often inserted.</summary>
    public ReadOnlySpan<Insertion> Insertions => _part.Section<Insertion>(InsertionSection);

    /// <summary>Whether the user's lexicon says that a source word may go untranslated.</summary>
    public bool IsMarked(int word) => _part.Section<int>(MarkedSection).BinarySearch(word) >= 0;

    /// <summary>Counts the unlinked words of a corpus. The user's entries with no target overrule the counts.</summary>
    /// <param name="path">Where to write the part.</param>
    /// <param name="corpus">Null if there is only a lexicon.</param>
    /// <param name="sourceWords">The size of the source vocabulary.</param>
    /// <param name="entries">The user's lexicon.</param>
    public static void Write(string path, AlignedCorpus? corpus, int sourceWords, IEnumerable<LexiconEntry> entries)
    {
        float[] skipLogProbs = new float[sourceWords];
        Array.Fill(skipLogProbs, LastResortLogProb);
        Insertion[] insertions = [];
        if (corpus is not null)
        {
            var translations = new WordTranslations(corpus);
            EstimateSkips(corpus, translations, skipLogProbs);
            insertions = EstimateInsertions(corpus, translations);
        }

        SortedSet<int> marked = [];
        foreach (LexiconEntry entry in entries.Where(entry => entry.Target.Length == 0))
        {
            // Words are skipped one at a time, so those of a longer entry share its log probability.
            float logProbPerWord = (float)Math.Log(entry.Probability ?? 1) / entry.Source.Length;
            foreach (int word in entry.Source)
            {
                skipLogProbs[word] = logProbPerWord;
                marked.Add(word);
            }
        }

        using var part = new PartWriter(path, Format);
        part.WriteSection<float>(skipLogProbs);
        part.WriteSection<int>([.. marked]);
        part.WriteSection<Insertion>(insertions);
    }

    public void Dispose() => _part.Dispose();

    private static void EstimateSkips(AlignedCorpus corpus, WordTranslations translations, float[] skipLogProbs)
    {
        int[] occurrences = corpus.Source.CountWords(skipLogProbs.Length);
        for (int word = 0; word < skipLogProbs.Length; word++)
        {
            if (occurrences[word] > 0)
            {
                int unlinked = translations.LinkCount(word, WordTranslations.Empty);
                skipLogProbs[word] = (float)Math.Log((unlinked + SkipSmoothing) / (occurrences[word] + 1));
            }
        }
    }

    private static Insertion[] EstimateInsertions(AlignedCorpus corpus, WordTranslations translations)
    {
        int TimesUnlinked(int word) => translations.LinkCount(WordTranslations.Empty, word);

        int[] candidates =
        [
            .. Enumerable
                .Range(0, corpus.Target.Vocabulary.Count)
                .Where(word => TimesUnlinked(word) > 1 && corpus.Target.Vocabulary[word] != corpus.ExcludedWord),
        ];
        double total = candidates.Sum(word => (double)TimesUnlinked(word));
        IEnumerable<int> commonest = candidates.OrderByDescending(TimesUnlinked).Take(MostInsertions);
        return [.. commonest.Select(word => new Insertion(word, (float)Math.Log(TimesUnlinked(word) / total)))];
    }

    /// <summary>A target word, and the log probability that an inserted word is this one.</summary>
    internal readonly record struct Insertion(int Word, float LogProb);
}
