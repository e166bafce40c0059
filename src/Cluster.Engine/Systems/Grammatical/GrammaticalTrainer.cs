using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;
using Cluster.Engine.Search.Charts;
using Cluster.Engine.Systems.Common;
using Cluster.Engine.Systems.Grammatical.Grammars;
using Cluster.Engine.Systems.Itg;
using Cluster.Engine.Work;

namespace Cluster.Engine.Systems.Grammatical;

/// <summary>Tags the target words, takes or induces a grammar, and estimates its probabilities on target text by Viterbi training.</summary>
internal static class GrammaticalTrainer
{
    private const int Rounds = 3;
    private const int MostParsed = 10_000;
    private const int LongestParsed = 30;
    private const int TaggedAtOnce = 1 << 12;

    public static void Train(TrainingData data)
    {
        ChannelParts.Train(data);

        // Terminals extend the vocabulary, so the symbols are resolved even where the parts are already finished.
        TaggedWords words = Tag(data);
        WrittenGrammar written = data.Options.Get(GrammaticalKind.GrammarOption)
            ?? (
                data.Options.Get(SharedOptions.TargetTreebank) is { HasTrees: true } treebank
                    ? GrammarInduction.Induce(treebank.Sentences)
                    : null
            )
            ?? throw new MtcException(audience =>
                $"The target treebank has no dependency trees to induce a grammar from. Give a CoNLL-U file with heads, or {GrammaticalKind.GrammarOption.NameFor(audience)}."
            );
        if (written.Rules.Count == 0)
        {
            throw new MtcException(audience =>
                $"The target treebank has no sentence with a single root to induce a grammar from. Give another, or {GrammaticalKind.GrammarOption.NameFor(audience)}."
            );
        }

        Grammar grammar = new GrammarSymbols(
            written,
            words,
            data.TargetSide,
            data.Target.Vocabulary,
            data.Work.Note
        ).Resolve();
        Vocabulary.Write(data.PathOf(PartNames.TargetVocabulary), data.Target.Vocabulary);
        if (!data.Has(GrammaticalKind.GrammarPart))
        {
            using var languageModel = LanguageModel.Open(data.PathOf(PartNames.LanguageModel));
            words.Write(data.PathOf(GrammaticalKind.WordsPart), grammar, languageModel.Trie);
            Estimate(grammar, [.. written.Rules.Select(rule => (double)rule.Count)], data)
                .Write(data.PathOf(GrammaticalKind.GrammarPart));
        }
    }

    private static TaggedWords Tag(TrainingData data)
    {
        var words = new TaggedWords();
        using Analyser? tagger = data.Has(PartNames.TargetAnalyser)
            ? Analyser.Open(data.PathOf(PartNames.TargetAnalyser))
            : null;
        for (int first = 0; tagger is not null && first < data.Target.Count; first += TaggedAtOnce)
        {
            data.Work.Progress(new WorkProgress("Tagging the target text", first, data.Target.Count, "lines"));
            var tagged = new Word[Math.Min(TaggedAtOnce, data.Target.Count - first)][];
            data.Work.For(tagged.Length, line => tagged[line] = tagger.Tag(data.Target.Spell(first + line)));
            foreach (
                (int line, Word word) in tagged
                    .SelectMany((sentence, line) => sentence.Select(word => (line, word)))
                    .Where(at => at.word.End - at.word.Start <= PhraseRecord.MaxLength)
            )
            {
                words.Add(data.Target[first + line][word.Start..word.End], word.Tag, certain: false);
            }
        }

        foreach (LexiconEntry entry in data.Lexicon.Where(entry => entry.Target.Length > 0))
        {
            if (entry.Tag is not null)
            {
                words.Add(entry.Target, entry.Tag, certain: true);
            }
            else if (tagger is not null && !words.HasWord(entry.Target))
            {
                Word[] tagged = tagger.Tag(Array.ConvertAll(entry.Target, word => data.Target.Vocabulary[word]));
                Array.ForEach(tagged, word =>
                    words.Add(entry.Target.AsSpan(word.Start..word.End), word.Tag, certain: true)
                );
            }
        }

        return words;
    }

    /// <summary>Each round adds the rules of the best parses to the counts that the grammar came with, so no rule is ever lost.</summary>
    private static Grammar Estimate(Grammar grammar, double[] prior, TrainingData data)
    {
        using var words = new PhraseTable(data.PathOf(GrammaticalKind.WordsPart));
        int[] lines =
        [
            .. Enumerable
                .Range(0, data.Target.Count)
                .Where(line => data.Target[line].Length is > 0 and <= LongestParsed),
        ];
        new SeededRandom((ulong)data.Seed).Shuffle(lines.AsSpan());
        grammar = grammar.Weighted(prior);
        for (int round = 0; round < Rounds; round++)
        {
            data.Work.Progress(new WorkProgress("Estimating the grammar", round, Rounds, "rounds"));
            int[] counts = new int[prior.Length];
            ChartGrammar plain = GrammarCompiler.Plain(grammar);
            data.Work.For(
                Math.Min(lines.Length, MostParsed),
                () => new TargetParser(grammar, plain, words),
                (index, parser) => parser.CountRules(data.Target[lines[index]], counts)
            );
            grammar = grammar.Weighted([.. prior.Zip(counts, (before, seen) => before + seen)]);
        }

        return grammar;
    }
}
