using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;
using Cluster.Engine.Search.Charts;
using Cluster.Engine.Systems.Common;
using Cluster.Engine.Systems.Common.Channel;
using Cluster.Engine.Systems.Grammatical.Grammars;
using Cluster.Engine.Work;

namespace Cluster.Engine.Systems.Grammatical;

/// <summary>
/// Trains <c>grammatical</c>. After the lexicons, it finds the tags of the target words, takes the user's grammar or
/// induces one from the target treebank, and estimates the probabilities of its rules on target text by Viterbi
/// training.
/// </summary>
internal static class GrammaticalTrainer
{
    private const int ViterbiRounds = 3;

    // Parsing takes time that grows with the cube of the length, so a sample of the shorter sentences is parsed.
    private const int MostSentencesParsed = 10_000;
    private const int LongestSentenceParsed = 30;

    private const int LinesTaggedAtOnce = 1 << 12;

    public static void Train(TrainingData data)
    {
        ChannelTrainer.Train(data);

        // Terminals extend the vocabulary, so the symbols are resolved even if an earlier run finished the parts.
        TaggedWords words = TagTargetWords(data);
        WrittenGrammar written = data.Options.Get(GrammaticalKind.GrammarOption) ?? InduceGrammar(data);
        var resolver = new SymbolResolver(written, words, data.TargetSide, data.Target.Vocabulary, data.Work.Note);
        Grammar grammar = resolver.Resolve();
        Vocabulary.Write(data.PathOf(PartNames.TargetVocabulary), data.Target.Vocabulary);
        if (data.Has(GrammaticalKind.GrammarPart))
        {
            return;
        }

        using var languageModel = LanguageModel.Open(data.PathOf(PartNames.LanguageModel));
        words.Write(data.PathOf(GrammaticalKind.WordsPart), grammar, languageModel.Trie);
        double[] priorCounts = [.. written.Rules.Select(rule => (double)rule.Count)];
        grammar = EstimateProbabilities(grammar, priorCounts, data);
        GrammarStorage.Write(data.PathOf(GrammaticalKind.GrammarPart), grammar);
    }

    private static WrittenGrammar InduceGrammar(TrainingData data)
    {
        if (data.Options.Get(SharedOptions.TargetTreebank) is not { HasTrees: true } treebank)
        {
            throw new MtcException(audience =>
                "The target treebank has no dependency trees to induce a grammar from. "
                + $"Give a CoNLL-U file with heads, or {GrammaticalKind.GrammarOption.NameFor(audience)}."
            );
        }

        WrittenGrammar induced = GrammarInduction.Induce(treebank.Sentences);
        if (induced.Rules.Count == 0)
        {
            throw new MtcException(audience =>
                "The target treebank has no sentence with a single root to induce a grammar from. "
                + $"Give another, or {GrammaticalKind.GrammarOption.NameFor(audience)}."
            );
        }

        return induced;
    }

    /// <summary>Tags come from the target text, if there is a tagger for it, and from the user's lexicon.</summary>
    private static TaggedWords TagTargetWords(TrainingData data)
    {
        var words = new TaggedWords();
        bool hasTagger = data.Has(PartNames.TargetAnalyser);
        using Analyser? tagger = hasTagger ? Analyser.Open(data.PathOf(PartNames.TargetAnalyser)) : null;
        if (tagger is not null)
        {
            for (int firstLine = 0; firstLine < data.Target.Count; firstLine += LinesTaggedAtOnce)
            {
                TagLines(data, firstLine, tagger, words);
            }
        }

        foreach (LexiconEntry entry in data.Lexicon.Where(entry => entry.Target.Length > 0))
        {
            if (entry.Tag is not null)
            {
                words.Add(entry.Target, entry.Tag, alwaysKept: true);
            }
            else if (tagger is not null && !words.HasWord(entry.Target))
            {
                string[] tokens = Array.ConvertAll(entry.Target, id => data.Target.Vocabulary[id]);
                foreach (Word word in tagger.Tag(tokens))
                {
                    words.Add(entry.Target.AsSpan(word.Start..word.End), word.Tag, alwaysKept: true);
                }
            }
        }

        return words;
    }

    /// <summary>Tags a batch of lines on all threads, and then counts their tags in order.</summary>
    private static void TagLines(TrainingData data, int firstLine, Analyser tagger, TaggedWords words)
    {
        data.Work.Progress(new WorkProgress("Tagging the target text", firstLine, data.Target.Count, "lines"));
        var tagged = new Word[Math.Min(LinesTaggedAtOnce, data.Target.Count - firstLine)][];
        data.Work.For(tagged.Length, index => tagged[index] = tagger.Tag(data.Target.Spell(firstLine + index)));
        for (int index = 0; index < tagged.Length; index++)
        {
            ReadOnlySpan<int> line = data.Target[firstLine + index];
            foreach (Word word in tagged[index])
            {
                if (word.End - word.Start <= PhraseRecord.MaxLength)
                {
                    words.Add(line[word.Start..word.End], word.Tag, alwaysKept: false);
                }
            }
        }
    }

    /// <summary>
    /// Each round parses the sample with the last round's probabilities, and counts the rules of the best parses. Those
    /// counts are added to the ones that the grammar came with, so no rule's probability ever falls to zero.
    /// </summary>
    private static Grammar EstimateProbabilities(Grammar grammar, double[] priorCounts, TrainingData data)
    {
        using var symbolsOfWords = new PhraseTable(data.PathOf(GrammaticalKind.WordsPart));
        int[] sample = SampleLines(data);
        grammar = grammar.WithProbabilities(priorCounts);
        for (int round = 0; round < ViterbiRounds; round++)
        {
            data.Work.Progress(new WorkProgress("Estimating the grammar", round, ViterbiRounds, "rounds"));
            int[] counts = new int[priorCounts.Length];
            ChartGrammar rules = GrammarCompiler.ForTarget(grammar);
            data.Work.For(
                sample.Length,
                () => new TargetParser(grammar, rules, symbolsOfWords),
                (index, parser) => parser.CountProductions(data.Target[sample[index]], counts)
            );
            grammar = grammar.WithProbabilities([.. priorCounts.Zip(counts, (prior, seen) => prior + seen)]);
        }

        return grammar;
    }

    private static int[] SampleLines(TrainingData data)
    {
        bool IsParsable(int line) => data.Target[line].Length is > 0 and <= LongestSentenceParsed;

        int[] lines = [.. Enumerable.Range(0, data.Target.Count).Where(IsParsable)];
        new SeededRandom((ulong)data.Seed).Shuffle(lines.AsSpan());
        return [.. lines.Take(MostSentencesParsed)];
    }
}
