using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models;
using Cluster.Engine.PartFiles;

namespace Cluster.Engine.Systems.Stack.IbmModels;

/// <summary>
/// Writes the sections of a <see cref="ChannelLexicon"/> from the counts of a trained model. It keeps only each source
/// word's best translations, and none for or by the token that the corpus excludes.
/// </summary>
/// <param name="corpus">The training corpus, whose target is in the words that <see cref="TargetWords"/> made.</param>
/// <param name="counts">How often each target word produced each source word.</param>
internal sealed class ChannelLexiconWriter(AlignedCorpus corpus, TranslationCounts counts)
{
    private const int MostTranslations = 24;
    private const float LeastProbability = 0.001f;

    private readonly VocabularyBuilder _targetWords = corpus.Target.Vocabulary;

    /// <summary>Writes all the sections, which must be the part's first.</summary>
    /// <param name="part">The model's part.</param>
    /// <param name="zeroFertilityCounts">For each target word, how often it produced nothing.</param>
    /// <param name="targetTokens">The model's target vocabulary.</param>
    public void Write(PartWriter part, float[] zeroFertilityCounts, VocabularyBuilder targetTokens)
    {
        WriteRows(part, corpus.Source.Vocabulary.Count, TranslationRow);
        WriteRows(part, _targetWords.Count, word => TokenRow(word, targetTokens));
        part.WriteSection<Filler>(ChooseFillers(zeroFertilityCounts));
    }

    /// <summary>Writes a section of where each row starts, and then one of all the rows.</summary>
    private static void WriteRows<T>(PartWriter part, int rowCount, Func<int, IEnumerable<T>> itemsOfRow)
        where T : unmanaged
    {
        List<int> starts = [0];
        List<T> items = [];
        for (int row = 0; row < rowCount; row++)
        {
            items.AddRange(itemsOfRow(row));
            starts.Add(items.Count);
        }

        part.WriteSection<int>([.. starts]);
        part.WriteSection<T>([.. items]);
    }

    private IEnumerable<WordTranslation> TranslationRow(int source)
    {
        List<int> entries = [counts.EmptyWordEntry(source)];
        if (corpus.Source.Vocabulary[source] != corpus.ExcludedWord)
        {
            entries.AddRange(BestEntries(source));
        }

        return entries.Select(entry => ToTranslation(source, entry));
    }

    private IEnumerable<int> BestEntries(int source) =>
        counts
            .WordEntries(source)
            .Where(entry => counts.Direct(source, entry) >= LeastProbability && !IsExcluded(counts.TargetOf(entry)))
            .OrderByDescending(entry => counts.Direct(source, entry))
            .Take(MostTranslations);

    private WordTranslation ToTranslation(int source, int entry) =>
        new(counts.TargetOf(entry), MathF.Log(counts.Inverse(entry)), MathF.Log(counts.Direct(source, entry)));

    private IEnumerable<int> TokenRow(int word, VocabularyBuilder targetTokens) =>
        _targetWords[word].Split(TargetWords.Separator).Select(token => targetTokens.Find(token));

    private Filler[] ChooseFillers(float[] zeroFertilityCounts)
    {
        int[] occurrences = corpus.Target.CountWords(_targetWords.Count);
        return
        [
            .. Enumerable
                .Range(0, _targetWords.Count)
                .Where(word => zeroFertilityCounts[word] >= 1 && !IsExcluded(word) && IsOneToken(word))
                .OrderByDescending(word => zeroFertilityCounts[word])
                .Take(ChannelLexicon.MaxFillers)
                .Select(word => new Filler(word, MathF.Log(zeroFertilityCounts[word] / (occurrences[word] + 1)))),
        ];
    }

    private bool IsExcluded(int targetWord) => _targetWords[targetWord] == corpus.ExcludedWord;

    private bool IsOneToken(int targetWord) => !_targetWords[targetWord].Contains(TargetWords.Separator);
}
