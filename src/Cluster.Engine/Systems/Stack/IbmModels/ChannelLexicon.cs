using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models;
using Cluster.Engine.PartFiles;

namespace Cluster.Engine.Systems.Stack.IbmModels;

/// <summary>A target word that may have produced a source word, with log t(source | target) and log p(target | source).</summary>
internal readonly record struct WordTranslation(int Word, float Inverse, float Direct);

/// <summary>A target word that often produces nothing, and the log probability that it does not.</summary>
internal readonly record struct Filler(int Word, float LogProb);

/// <summary>
/// The sections with which the part of each IBM model starts: where each source word's translations start; the translations,
/// of which the first is the empty word and the others are best first; where each target word's tokens start;
/// those tokens, as ids of the target vocabulary; and the fillers.
/// </summary>
internal sealed class ChannelLexicon(MappedPart part)
{
    public const int Sections = 5;
    public const int MaxFillers = 32;

    private const int MaxTranslations = 24;

    private const float MinProbability = 0.001f;

    public ReadOnlySpan<Filler> Fillers => part.Section<Filler>(4);

    /// <summary>
    /// Writes the sections. <paramref name="barren"/> says how often each target word of <paramref name="corpus"/> produced nothing,
    /// and <paramref name="tokens"/> is the model's target vocabulary.
    /// </summary>
    public static void Write(
        PartWriter part,
        AlignedCorpus corpus,
        TranslationCounts counts,
        float[] barren,
        VocabularyBuilder tokens
    )
    {
        VocabularyBuilder words = corpus.Target.Vocabulary;
        List<WordTranslation> translations = [];
        List<int> starts = [0];
        for (int source = 0; source < corpus.Source.Vocabulary.Count; source++)
        {
            (int first, int end) = counts.Row(source);
            translations.AddRange(
                Enumerable
                    .Range(first + 1, corpus.Source.Vocabulary[source] == corpus.Excluded ? 0 : end - first - 1)
                    .Where(entry =>
                        counts.Direct(source, entry) >= MinProbability && words[counts.Target(entry)] != corpus.Excluded
                    )
                    .OrderByDescending(entry => counts.Direct(source, entry))
                    .Take(MaxTranslations)
                    .Prepend(first)
                    .Select(entry => new WordTranslation(
                        counts.Target(entry),
                        MathF.Log(counts.Inverse(entry)),
                        MathF.Log(counts.Direct(source, entry))
                    ))
            );
            starts.Add(translations.Count);
        }

        part.WriteSection<int>([.. starts]);
        part.WriteSection<WordTranslation>([.. translations]);
        List<int> spellings = [];
        starts = [0];
        for (int word = 0; word < words.Count; word++)
        {
            spellings.AddRange(words[word].Split(TargetWords.Separator).Select(token => tokens.Find(token)));
            starts.Add(spellings.Count);
        }

        part.WriteSection<int>([.. starts]);
        part.WriteSection<int>([.. spellings]);
        int[] seen = corpus.Target.CountWords(words.Count);
        part.WriteSection<Filler>([
            .. Enumerable
                .Range(0, words.Count)
                .Where(word =>
                    barren[word] >= 1 && words[word] != corpus.Excluded && !words[word].Contains(TargetWords.Separator)
                )
                .OrderByDescending(word => barren[word])
                .Take(MaxFillers)
                .Select(word => new Filler(word, MathF.Log(barren[word] / (seen[word] + 1)))),
        ]);
    }

    /// <summary>The empty word, and then the translations of a source word, if it has any.</summary>
    public ReadOnlySpan<WordTranslation> Translations(int source) => Row<WordTranslation>(0, source);

    public ReadOnlySpan<int> Tokens(int word) => Row<int>(2, word);

    private ReadOnlySpan<T> Row<T>(int section, int index)
        where T : unmanaged
    {
        ReadOnlySpan<int> starts = part.Section<int>(section);
        return part.Section<T>(section + 1)[starts[index]..starts[index + 1]];
    }
}
