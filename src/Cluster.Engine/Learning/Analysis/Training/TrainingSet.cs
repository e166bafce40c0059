using Cluster.Engine.Learning.Analysis.FeatureExtraction;
using Cluster.Engine.Learning.Analysis.Spelling;
using Cluster.Engine.Learning.Analysis.Treebanks;
using Cluster.Engine.Work;

namespace Cluster.Engine.Learning.Analysis.Training;

/// <summary>
/// A treebank as the examples that an analyser learns from. Each sentence is there as the treebank has it, also as the
/// model would tokenise it if that differs, and also in lower case if the corpus may be, so that one analyser serves
/// all three.
/// </summary>
/// <param name="Examples">The examples for every stage but the segmenter.</param>
/// <param name="SegmenterExamples">The segmenter's, whose sentences have attributes for tokens and not words.</param>
internal sealed record TrainingSet(TrainingExample[] Examples, TrainingExample[] SegmenterExamples)
{
    // Neighbouring sentences share rare words, so folds take turns at blocks of sentences and not at single ones. A
    // small treebank has shorter blocks, so that each fold still gets several.
    private const int MaxSentencesPerBlock = 40;
    private const int MinBlocksPerFold = 10;

    public static TrainingSet From(
        Treebank treebank,
        CorpusSpelling spelling,
        IReadOnlyList<string> corpusWords,
        WorkContext work
    )
    {
        List<SourceSentence> sentences = AssignFolds(treebank);
        Retokenizer retokenizer = NewRetokenizer(spelling, corpusWords);
        var examples = new List<TrainingExample>[sentences.Count];
        var segmenterExamples = new TrainingExample?[sentences.Count];
        work.For(sentences.Count, index =>
        {
            SourceSentence source = sentences[index];
            GoldSentence gold = source.Gold;
            examples[index] = ExamplesOf(gold.Words, source, spelling);

            RetokenizedSentence? retokenized = retokenizer.Apply(spelling.Language.IsUnspaced ? Unspaced(gold) : gold);
            if (retokenized is null)
            {
                return;
            }

            if (!HaveSameForms(retokenized.Words, gold.Words))
            {
                examples[index].AddRange(ExamplesOf(retokenized.Words, source, spelling));
            }

            if (spelling.Has(CorpusConventions.CharacterTokens))
            {
                var tokens = new SentenceAttributes(spelling.NormalizeSentence(retokenized.Tokens), isCaseless: false);
                segmenterExamples[index] = new TrainingExample(
                    retokenized.Words,
                    tokens,
                    Annotations.None,
                    source.Fold
                );
            }
        });
        return new TrainingSet(
            [.. examples.SelectMany(list => list)],
            [.. segmenterExamples.OfType<TrainingExample>()]
        );
    }

    /// <summary>The examples that have a kind of annotation.</summary>
    public TrainingExample[] With(Annotations annotation) => [.. Examples.Where(example => example.Has(annotation))];

    private static List<SourceSentence> AssignFolds(Treebank treebank)
    {
        int count = treebank.Files.Sum(file => file.Sentences.Length);
        int blockLength = Math.Clamp(count / (TrainingExample.FoldCount * MinBlocksPerFold), 1, MaxSentencesPerBlock);
        var survey = new AnnotationSurvey(treebank.Files);
        var sentences = new List<SourceSentence>(count);
        foreach (TreebankFile file in treebank.Files)
        {
            Annotations ofFile = survey.OfFile(file);
            foreach (GoldSentence gold in file.Sentences)
            {
                int index = sentences.Count;
                int fold = index / blockLength % TrainingExample.FoldCount;
                sentences.Add(new SourceSentence(gold, index, ofFile | survey.OfSentence(gold), fold));
            }
        }

        return sentences;
    }

    private static Retokenizer NewRetokenizer(CorpusSpelling spelling, IReadOnlyList<string> corpusWords)
    {
        HashSet<string> userTokens = [];
        if (spelling.Has(CorpusConventions.Tokenized))
        {
            userTokens.UnionWith(corpusWords.Select(Comparable));
        }

        return new Retokenizer(spelling.Language.Code, isCorpusToken: text => userTokens.Contains(Comparable(text)));

        string Comparable(string word) => spelling.Normalize(word).ToLowerInvariant();
    }

    private static bool HaveSameForms(Word[] one, Word[] other) =>
        one.Select(word => word.Form).SequenceEqual(other.Select(word => word.Form));

    /// <summary>An example of these words, and a copy in lower case if the corpus may be so.</summary>
    private static List<TrainingExample> ExamplesOf(Word[] words, SourceSentence source, CorpusSpelling spelling)
    {
        string[] forms = spelling.NormalizeSentence(words.Select(word => word.Form));
        var original = new TrainingExample(words, spelling.AttributesOf(forms), source.Annotations, source.Fold);
        if (!spelling.Has(CorpusConventions.MaybeLowercased) || original.Sentence.IsCaseless)
        {
            return [original];
        }

        string[] lowerCase = Array.ConvertAll(forms, form => form.ToLowerInvariant());
        TrainingExample copy = original with { Sentence = spelling.AttributesOf(lowerCase), IsLowercaseCopy = true };

        // The parser hardly looks at case and is slow to train, so it gets only one of the two, by turns.
        bool parserGetsCopy = source.Index % 2 == 0;
        return parserGetsCopy ? [WithoutTree(original), copy] : [original, WithoutTree(copy)];
    }

    private static TrainingExample WithoutTree(TrainingExample example) =>
        example with
        {
            Annotations = example.Annotations & ~Annotations.Trees,
        };

    /// <summary>
    /// A sentence of an unspaced script as it would really be written. Older files do not mark where a space is
    /// missing, and CoNLL-2000 cannot, so a space is kept only between two ASCII characters.
    /// </summary>
    private static GoldSentence Unspaced(GoldSentence gold)
    {
        SurfaceToken[] tokens =
            gold.SurfaceTokens.Length > 0 ? [.. gold.SurfaceTokens] : Array.ConvertAll(gold.Words, AsSurfaceToken);
        for (int i = 0; i < tokens.Length; i++)
        {
            bool isBetweenAscii =
                i + 1 < tokens.Length && char.IsAscii(tokens[i].Text[^1]) && char.IsAscii(tokens[i + 1].Text[0]);
            tokens[i] = tokens[i] with { SpaceAfter = tokens[i].SpaceAfter && isBetweenAscii };
        }

        return gold with
        {
            SurfaceTokens = tokens,
        };
    }

    private static SurfaceToken AsSurfaceToken(Word word) => new(word.Form, word.Start, word.End, SpaceAfter: true);

    /// <summary>A sentence of the treebank, with its number among all the files' and what its examples get.</summary>
    private sealed record SourceSentence(GoldSentence Gold, int Index, Annotations Annotations, int Fold);
}
