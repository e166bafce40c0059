using Cluster.Engine.Learning.Analysis.Perceptrons;
using Cluster.Engine.Learning.Analysis.Stages;

namespace Cluster.Engine.Learning.Analysis.Training;

/// <summary>
/// Stores what the treebank says of each word, and gives the examples the same as features. An example is told only what
/// the other folds say, so that training meets unknown words as often as real text does.
/// </summary>
internal static class Hints
{
    // A tag that a word has less often than once in this many is left out.
    private const int Rare = 30;

    public static void LearnTags(Lexicon.Builder lexicon, Entry entry, Example[] teachers, Example[] all)
    {
        bool fine = teachers.All(example => example.Has(Teaches.FineTags | Teaches.SecondTags));
        Dictionary<string, uint[]> hints = new(StringComparer.Ordinal);
        foreach (
            var word in teachers
                .Where(example => !example.IsCopy)
                .SelectMany(example =>
                    example.Words.Select(
                        (word, at) =>
                            (Key: example.Sheet.Keys[at], Tag: (word.Tag, fine ? word.FineTag : ""), example.Fold)
                    )
                )
                .CountBy(use => use)
                .GroupBy(use => use.Key.Key)
        )
        {
            // The last leaves out no fold.
            hints[word.Key] =
            [
                .. Enumerable
                    .Range(0, Example.Folds + 1)
                    .Select(fold =>
                        Hint(word.Where(use => use.Key.Fold != fold).Select(use => (use.Key.Tag, use.Value)))
                    ),
            ];
            lexicon.Add(Lexicon.Key(entry, word.Key), (int)hints[word.Key][^1]);
        }

        foreach ((_, Sheet sheet, _, int fold, _) in all)
        {
            for (int at = 0; at < sheet.Count; at++)
            {
                (entry == Entry.TagHint ? ref sheet[at].TagHint : ref sheet[at].PennHint) = hints
                    .GetValueOrDefault(sheet.Keys[at])
                    ?[fold]
                    ?? 0;
            }
        }
    }

    /// <summary>The same for the words of several tokens, which the segmenter looks for.</summary>
    public static void LearnRuns(Lexicon.Builder lexicon, Example[] examples)
    {
        Dictionary<ulong, int> folds = [];
        foreach (Example example in examples)
        {
            foreach (Word word in example.Words.Where(word => word.End - word.Start > 1))
            {
                ulong key = Segmenter.Key(example.Sheet, word.Start, word.End);
                folds[key] = folds.GetValueOrDefault(key) | (1 << example.Fold);
                lexicon.Add(key, 1);
            }
        }

        Array.ForEach(examples, example =>
            Segmenter.Match(example.Sheet, key => (folds.GetValueOrDefault(key) & ~(1 << example.Fold)) != 0)
        );
    }

    private static uint Hint(IEnumerable<((string Tag, string Fine) Tag, int Count)> uses)
    {
        (uint usual, int most, uint all) = (0, 0, 0);
        KeyValuePair<uint, int>[] tags =
        [
            .. uses.AggregateBy(
                use => Features.Hash(use.Tag.Tag) + (3 * Features.Hash(use.Tag.Fine)),
                0,
                (sum, use) => sum + use.Count
            ),
        ];
        int total = tags.Sum(tag => tag.Value);
        foreach ((uint tag, int count) in tags)
        {
            (usual, most) = count > most ? (tag, count) : (usual, most);
            all += count * Rare >= total ? tag : 0;
        }

        return total == 0
            ? 0
            : ((all << Tagger.UsualBits) | ((usual % ((1 << Tagger.UsualBits) - 1)) + 1))
                & ((1 << Lexicon.ValueBits) - 1);
    }
}
