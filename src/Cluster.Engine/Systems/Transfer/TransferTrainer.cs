using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Learning.Ngrams;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems.Common;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>Parses both sides of the corpus, and learns the transfer rules, the generator and the predicate trigrams.</summary>
internal static class TransferTrainer
{
    private const int LongestParsed = 40;
    private const int Parses = 3;

    // The parses are held in memory, so a larger corpus is sampled evenly.
    private const int MostWords = 1_500_000;

    public static void Train(TrainingData data)
    {
        if (data.Has(TransferKind.RulesPart))
        {
            return;
        }

        (int Line, AlignedStructures Pair)[] parsed = Parse(data);
        WorkContext quiet = data.Work with { Note = _ => { } };
        FStructure[] targets = [.. parsed.Select(line => line.Pair.Target)];
        var paths = EncodedText.Encode(targets.SelectMany(target => target.Paths()));
        data.Work.Invoke(
            () =>
                LanguageModel.Write(
                    data.PathOf(TransferKind.PredicateModelPart),
                    KneserNey.Estimate(paths, 3, quiet),
                    quiet
                ),
            () =>
            {
                var order = new OrderTrainer();
                Array.ForEach(
                    [
                        .. targets,
                        .. data
                            .Options.Get(SharedOptions.TargetTreebank)!
                            .Sentences.Select(words => new FStructure(words)),
                    ],
                    order.AddTarget
                );
                Array.ForEach(parsed, line => order.AddPair(line.Pair));
                order.Write(data.PathOf(TransferKind.GeneratorPart));
            }
        );

        // One vocabulary names the predicates of both sides, the source's forms, and the functions and tags.
        VocabularyBuilder names = paths.Vocabulary;
        int[] Ids(FStructure structure, Func<Unit, string> name) =>
            Array.ConvertAll(structure.Units, unit => names.Add(name(unit)));
        ParsedPair[] pairs = Array.ConvertAll(parsed, line => new ParsedPair(
            line.Pair,
            Ids(line.Pair.Source, unit => unit.Predicate),
            Ids(line.Pair.Source, unit => unit.Word.Form),
            Ids(line.Pair.Target, unit => unit.Predicate),
            data.Target[line.Line].ToArray()
        ));
        foreach (Unit unit in parsed.SelectMany(line => line.Pair.Source.Units.Concat(line.Pair.Target.Units)))
        {
            names.Add([unit.Function, unit.Word.Tag]);
        }

        Vocabulary.Write(data.PathOf(TransferKind.VocabularyPart), names);
        var words = new WordTranslations(names.Count, names.Count);
        foreach (ParsedPair pair in pairs)
        {
            words.Add(
                pair.SourcePredicates,
                pair.TargetPredicates,
                [.. pair.Structures.TargetsOf.SelectMany((units, from) => units.Select(to => new WordLink(from, to)))]
            );
        }

        using var predicates = LanguageModel.Open(data.PathOf(TransferKind.PredicateModelPart));
        new RuleCounts(pairs, names, words, data.Options.Has(TransferKind.CategoryFilterOption)).Write(
            data.PathOf(TransferKind.RulesPart),
            predicates.Trie,
            data.Work
        );
    }

    private static (int Line, AlignedStructures Pair)[] Parse(TrainingData data)
    {
        using Analyser source = Analyser.Open(data.PathOf(PartNames.SourceAnalyser)),
            target = Analyser.Open(data.PathOf(PartNames.TargetAnalyser));
        if (!source.HasParser || !target.HasParser)
        {
            throw new MtcException(
                $"transfer needs dependency trees, and the {(source.HasParser ? "target" : "source")} treebank has none. Give a CoNLL-U file with heads."
            );
        }

        (AlignedCorpus corpus, int stride, int done) = (data.Aligned, 1 + (data.Source.WordCount / MostWords), 0);
        (int sourceHole, int targetHole) = (
            data.Source.Vocabulary.Find(Placeholder.Token),
            data.Target.Vocabulary.Find(Placeholder.Token)
        );
        int[] lines =
        [
            .. Enumerable
                .Range(0, corpus.Count)
                .Where(line =>
                    line % stride == 0
                    && Math.Max(corpus.Source[line].Length, corpus.Target[line].Length) <= LongestParsed
                    && !corpus.Source[line].Contains(sourceHole)
                    && !corpus.Target[line].Contains(targetHole)
                ),
        ];
        var parsed = new (int, AlignedStructures)[lines.Length];
        data.Work.For(lines.Length, index =>
        {
            int line = lines[index];
            parsed[index] = (
                line,
                AlignedStructures.MostSimilar(
                    source.Parses(corpus.Source.Spell(line), Parses),
                    target.Parses(corpus.Target.Spell(line), Parses),
                    corpus.Links[line]
                )
            );
            data.Work.Progress(
                new WorkProgress("Parsing the corpus", Interlocked.Increment(ref done), lines.Length, "pairs")
            );
        });
        return lines.Length > 0
            ? parsed
            : throw new MtcException(
                $"transfer learns from pairs of up to {LongestParsed} tokens with no placeholder, and the corpus has none. Give one sentence a line."
            );
    }
}
