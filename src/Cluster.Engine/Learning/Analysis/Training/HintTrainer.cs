using Cluster.Engine.Learning.Analysis.FeatureExtraction;
using Cluster.Engine.Learning.Analysis.Labellers;
using Cluster.Engine.Learning.Analysis.Storage;

namespace Cluster.Engine.Learning.Analysis.Training;

/// <summary>
/// Learns the features that come from looking words up in the treebank: the taggers' <see cref="TagHints"/>, and the
/// segmenter's known words. The lexicon gets what the whole treebank says. But each training example is told only what
/// the other folds say, so that training meets unknown words about as often as real text does.
/// </summary>
internal static class HintTrainer
{
    /// <summary>The number of a fold that does not exist, so that leaving it out leaves out nothing.</summary>
    private const int NoFold = TrainingExample.FoldCount;

    /// <summary>Learns one tagger's hints.</summary>
    /// <param name="lexicon">Where to store them.</param>
    /// <param name="kind"><see cref="EntryKind.TagHint"/> or <see cref="EntryKind.PennTagHint"/>.</param>
    /// <param name="tagged">The examples whose tags are counted.</param>
    /// <param name="toAnnotate">The examples whose words are given their hints.</param>
    public static void LearnTagHints(
        AnalyserLexiconBuilder lexicon,
        EntryKind kind,
        TrainingExample[] tagged,
        TrainingExample[] toAnnotate
    )
    {
        Dictionary<string, uint[]> hintsByWord = TagUses(tagged)
            .CountBy(use => use)
            .GroupBy(count => count.Key.Word)
            .ToDictionary(counts => counts.Key, HintsByOmittedFold);
        foreach ((string word, uint[] hints) in hintsByWord)
        {
            lexicon.AddNumber(AnalyserLexicon.Key(kind, word), (int)hints[NoFold]);
        }

        foreach (TrainingExample example in toAnnotate)
        {
            Annotate(example, kind, hintsByWord);
        }
    }

    /// <summary>Learns the words of several tokens, which the segmenter looks for.</summary>
    public static void LearnKnownWords(AnalyserLexiconBuilder lexicon, TrainingExample[] examples)
    {
        // For each word, a bit for each fold that has it.
        Dictionary<ulong, int> foldsByWord = [];
        foreach (TrainingExample example in examples)
        {
            foreach (Word word in example.Words.Where(word => word.End - word.Start > 1))
            {
                ulong key = Segmenter.WordKey(example.Sentence, word.Start, word.End);
                foldsByWord[key] = foldsByWord.GetValueOrDefault(key) | (1 << example.Fold);
                lexicon.Add(key);
            }
        }

        foreach (TrainingExample example in examples)
        {
            int otherFolds = ~(1 << example.Fold);
            Segmenter.MatchKnownWords(example.Sentence, key => (foldsByWord.GetValueOrDefault(key) & otherFolds) != 0);
        }
    }

    private static IEnumerable<TagUse> TagUses(TrainingExample[] examples)
    {
        // Fine tags of different sets would make one word look ambiguous, so they count only if all are of one set.
        bool useFineTags = examples.All(example => example.HasFineTags);
        foreach (TrainingExample example in examples.Where(example => !example.IsLowercaseCopy))
        {
            foreach ((int position, Word word) in example.Words.Index())
            {
                uint tag = TagHints.HashOf(word.Tag, useFineTags ? word.FineTag : "");
                yield return new TagUse(example.Sentence.Keys[position], tag, example.Fold);
            }
        }
    }

    /// <summary>One word's hint when each fold is left out, and last when none is.</summary>
    private static uint[] HintsByOmittedFold(IEnumerable<KeyValuePair<TagUse, int>> counts)
    {
        uint[] hints = new uint[NoFold + 1];
        for (int omitted = 0; omitted < hints.Length; omitted++)
        {
            IEnumerable<KeyValuePair<uint, int>> countsByTag = counts
                .Where(count => count.Key.Fold != omitted)
                .AggregateBy(count => count.Key.Tag, seed: 0, (sum, count) => sum + count.Value);
            hints[omitted] = TagHints.Encode([.. countsByTag]);
        }

        return hints;
    }

    private static void Annotate(TrainingExample example, EntryKind kind, Dictionary<string, uint[]> hintsByWord)
    {
        SentenceAttributes sentence = example.Sentence;
        for (int position = 0; position < sentence.Count; position++)
        {
            uint[]? hints = hintsByWord.GetValueOrDefault(sentence.Keys[position]);
            uint hint = hints is null ? TagHints.Unknown : hints[example.Fold];
            if (kind == EntryKind.TagHint)
            {
                sentence[position].TagHint = hint;
            }
            else
            {
                sentence[position].PennTagHint = hint;
            }
        }
    }

    /// <summary>An occurrence of a word with a tag, which is a <see cref="TagHints.HashOf"/>, in a fold.</summary>
    private readonly record struct TagUse(string Word, uint Tag, int Fold);
}
