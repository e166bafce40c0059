using Cluster.Engine.Learning.Analysis.Perceptrons;
using Cluster.Engine.Learning.Analysis.Treebanks;
using Cluster.Engine.Work;

namespace Cluster.Engine.Learning.Analysis.Training;

/// <summary>
/// Turns a treebank into examples. Each sentence is taught as the treebank has it, also as the model would tokenise it
/// if that differs, and also in lower case if the corpus is, so that one analyser serves all three.
/// </summary>
internal sealed class Syllabus
{
    // Neighbours share rare words, so they go in one fold.
    private const int LongestRun = 40;

    public Syllabus(Treebank treebank, Spelling spelling, IReadOnlyList<string> corpusWords, WorkContext work)
    {
        HashSet<string> tokens = spelling.Has(Habits.Tokenized)
            ? [.. corpusWords.Select(word => spelling.Plain(word).ToLowerInvariant())]
            : [];
        var retokenizer = new Retokenizer(spelling.Language.Code, text =>
            tokens.Contains(spelling.Plain(text).ToLowerInvariant())
        );
        (GoldSentence Gold, Teaches Teaches)[] sentences =
        [
            .. treebank
                .Files.Zip(Trust(treebank.Files))
                .SelectMany(file => file.First.Sentences.Select(gold => (gold, file.Second))),
        ];
        bool givenChunks = sentences.Any(sentence => sentence.Gold.HasChunks);
        int run = Math.Clamp(sentences.Length / (Example.Folds * 10), 1, LongestRun);
        var examples = new List<Example>[sentences.Length];
        var segmented = new Example?[sentences.Length];
        work.For(sentences.Length, index =>
        {
            (GoldSentence gold, Teaches teaches) = sentences[index];
            teaches |=
                (gold.HasTree ? Teaches.Trees : 0)
                | (gold.HasChunks || (gold.HasTree && !givenChunks) ? Teaches.Chunks : 0);
            int fold = index / run % Example.Folds;
            examples[index] = [.. Write(gold.Words, teaches, fold, index, spelling)];
            if (retokenizer.Apply(spelling.Language.IsUnspaced ? Unspaced(gold) : gold) is var (words, pieces))
            {
                if (!words.Select(word => word.Form).SequenceEqual(gold.Words.Select(word => word.Form)))
                {
                    examples[index].AddRange(Write(words, teaches, fold, index, spelling));
                }

                segmented[index] = spelling.Has(Habits.Characters)
                    ? new Example(
                        words,
                        new Sheet(spelling.Plain(pieces), caseless: false),
                        Teaches.None,
                        fold,
                        IsCopy: false
                    )
                    : null;
            }
        });
        Examples = [.. examples.SelectMany(list => list)];
        Segmented = [.. segmented.OfType<Example>()];
    }

    public Example[] Examples { get; }

    /// <summary>For the segmenter: sheets of tokens, with the words over them.</summary>
    public Example[] Segmented { get; }

    // The parser hardly looks at case and is slow to learn, so of a sentence and its copy it takes one, by turns.
    private static Example[] Write(Word[] words, Teaches teaches, int fold, int index, Spelling spelling)
    {
        var example = new Example(
            words,
            spelling.Sheet(spelling.Plain(words.Select(word => word.Form))),
            teaches,
            fold,
            IsCopy: false
        );
        if (!spelling.Has(Habits.MaybeLowercased) || example.Sheet.Caseless)
        {
            return [example];
        }

        Example[] both =
        [
            example,
            example with
            {
                Sheet = spelling.Sheet(Array.ConvertAll(example.Sheet.Texts, text => text.ToLowerInvariant())),
                IsCopy = true,
            },
        ];
        both[index % 2] = both[index % 2] with { Teaches = teaches & ~Teaches.Trees };
        return both;
    }

    // Older files do not mark missing spaces, and CoNLL-2000 cannot. Only words of other scripts need one between them.
    private static GoldSentence Unspaced(GoldSentence gold)
    {
        Surface[] surfaces =
            gold.Surfaces.Length > 0
                ? gold.Surfaces
                : [.. gold.Words.Select(word => new Surface(word.Form, word.Start, word.End, SpaceAfter: true))];
        return gold with
        {
            Surfaces =
            [
                .. surfaces.Select(
                    (surface, i) =>
                        surface with
                        {
                            SpaceAfter =
                                surface.SpaceAfter
                                && i + 1 < surfaces.Length
                                && char.IsAscii(surface.Text[^1])
                                && char.IsAscii(surfaces[i + 1].Text[0]),
                        }
                ),
            ],
        };
    }

    // Files differ in their sets of fine tags, and some leave out lemmas or most features. The largest file sets the fine tags.
    private static IEnumerable<Teaches> Trust(IReadOnlyList<TreebankFile> files)
    {
        bool mixed = files.Any(file => file.IsChunkFile) && files.Any(file => !file.IsChunkFile);
        TreebankFile[] main = [.. files.Where(file => !(mixed && file.IsChunkFile))];
        HashSet<string> fineTags = [.. main.MaxBy(file => file.Words.Count())!.Words.Select(word => word.FineTag)];
        double richest = main.Max(FeaturesPerWord);
        return files.Select(file =>
            mixed && file.IsChunkFile
                ? Teaches.SecondTags
                : Teaches.Tags
                    | (file.Words.Average(word => fineTags.Contains(word.FineTag) ? 1 : 0) > 0.8 ? Teaches.FineTags : 0)
                    | (FeaturesPerWord(file) >= richest / 2 ? Teaches.Features : 0)
                    | (HasLemmas(file) ? Teaches.Lemmas : 0)
        );

        static double FeaturesPerWord(TreebankFile file) =>
            file.Words.Average(word => word.Features.AsSpan().Count('='));

        static bool HasLemmas(TreebankFile file) => file.Words.Any(word => word.Lemma != word.Form);
    }
}
