using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.PartFiles;
using Cluster.Engine.Systems.Common;

namespace Cluster.Engine.Systems.Itg;

/// <summary>
/// How likely words are to have no counterpart. Sections: for each source word, the log probability that it is skipped;
/// in order, the words that the user marked as singletons; and the target words that are most often inserted, each with
/// the log probability that an inserted word is that one.
/// </summary>
internal sealed class Singletons(string path) : IDisposable
{
    /// <summary>For a word that only the user's lexicon has. It is skipped when nothing else gives a parse.</summary>
    private const float LastResort = -50;

    private const int MostInserted = 8;

    private static readonly PartFormat Format = new("singletons", 1, Sections: 3);

    private readonly MappedPart _part = new(path, Format);

    public ReadOnlySpan<float> Skips => _part.Section<float>(0);

    public ReadOnlySpan<Insertion> Insertions => _part.Section<Insertion>(2);

    /// <summary>Whether the user's lexicon says that a word may go untranslated.</summary>
    public bool IsMarked(int word) => _part.Section<int>(1).BinarySearch(word) >= 0;

    /// <summary>Counts the unlinked words of a corpus. The user's entries with no target overrule the counts.</summary>
    public static void Write(string path, AlignedCorpus? corpus, int sourceWords, IEnumerable<LexiconEntry> entries)
    {
        float[] skips = new float[sourceWords];
        Array.Fill(skips, LastResort);
        Insertion[] insertions = [];
        if (corpus is not null)
        {
            var words = new WordTranslations(corpus);
            int[] counts = corpus.Source.CountWords(sourceWords);
            foreach (int word in Enumerable.Range(0, sourceWords).Where(word => counts[word] > 0))
            {
                skips[word] = (float)Math.Log((words.Links(word, WordTranslations.Empty) + 0.01) / (counts[word] + 1));
            }

            (int Word, int Count)[] unlinked =
            [
                .. Enumerable
                    .Range(0, corpus.Target.Vocabulary.Count)
                    .Select(word => (Word: word, Count: words.Links(WordTranslations.Empty, word)))
                    .Where(word => word.Count > 1 && corpus.Target.Vocabulary[word.Word] != corpus.Excluded)
                    .OrderByDescending(word => word.Count),
            ];
            double total = unlinked.Sum(word => (double)word.Count);
            insertions =
            [
                .. unlinked
                    .Take(MostInserted)
                    .Select(word => new Insertion(word.Word, (float)Math.Log(word.Count / total))),
            ];
        }

        LexiconEntry[] marked = [.. entries.Where(entry => entry.Target.Length == 0)];
        foreach (LexiconEntry entry in marked)
        {
            Array.ForEach(entry.Source, word =>
                skips[word] = (float)Math.Log(entry.Probability ?? 1) / entry.Source.Length
            );
        }

        using var part = new PartWriter(path, Format);
        part.WriteSection<float>(skips);
        part.WriteSection<int>([.. marked.SelectMany(entry => entry.Source).Distinct().Order()]);
        part.WriteSection<Insertion>(insertions);
    }

    public void Dispose() => _part.Dispose();

    internal readonly record struct Insertion(int Word, float LogProb);
}
