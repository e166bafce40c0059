using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Learning.Ngrams;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems.Common;
using Cluster.Engine.Work;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// Trains <c>transfer</c>. It parses both sides of the corpus, and learns three things from the parses: the language
/// model of target predicates, the <see cref="OrderModel"/>, and the transfer rules.
/// </summary>
internal static class TransferTrainer
{
    /// <summary>A predicate is predicted from its parent and its grandparent.</summary>
    private const int PredicateModelOrder = 3;

    public static void Train(TrainingData data)
    {
        // The rules are written last, so if they are there, so is everything else.
        if (data.Has(TransferKind.RulesPart))
        {
            return;
        }

        CorpusParser.ParsedLine[] parsed = CorpusParser.Parse(data);
        AlignedStructures[] structures = Array.ConvertAll(parsed, line => line.Structures);
        var paths = EncodedText.Encode(structures.SelectMany(pair => pair.Target.Paths()));
        data.Work.Invoke(() => WritePredicateModel(paths, data), () => WriteOrderModel(structures, data));

        // The rules extend the vocabulary of the predicate model, so that search can give their ids straight to it.
        VocabularyBuilder names = paths.Vocabulary;
        ParsedPair[] pairs = Array.ConvertAll(parsed, line => Encode(line, names, data));
        foreach (Unit unit in structures.SelectMany(pair => pair.Source.Units.Concat(pair.Target.Units)))
        {
            names.Add([unit.Function, unit.Word.Tag]);
        }

        Vocabulary.Write(data.PathOf(TransferKind.VocabularyPart), names);
        WriteRules(pairs, names, data);
    }

    private static void WritePredicateModel(EncodedText paths, TrainingData data)
    {
        // Warnings about sparse counts would be taken to concern the user's own text.
        WorkContext withoutNotes = data.Work with { Note = _ => { } };
        string path = data.PathOf(TransferKind.PredicateModelPart);
        LanguageModel.Write(path, KneserNey.Estimate(paths, PredicateModelOrder, withoutNotes), withoutNotes);
    }

    private static void WriteOrderModel(AlignedStructures[] structures, TrainingData data)
    {
        var trainer = new OrderTrainer();
        foreach (AlignedStructures pair in structures)
        {
            trainer.LearnFromTarget(pair.Target);
        }

        foreach (Word[] sentence in data.Options.Get(SharedOptions.TargetTreebank)!.Sentences)
        {
            trainer.LearnFromTarget(new FStructure(sentence));
        }

        foreach (AlignedStructures pair in structures)
        {
            trainer.LearnFromPair(pair);
        }

        trainer.Write(data.PathOf(TransferKind.GeneratorPart));
    }

    /// <summary>
    /// Gives ids to the predicates and source forms of a pair, and adds those that are new to the names.
    /// </summary>
    private static ParsedPair Encode(CorpusParser.ParsedLine line, VocabularyBuilder names, TrainingData data)
    {
        AlignedStructures pair = line.Structures;
        return new ParsedPair(
            pair,
            SourcePredicates: Array.ConvertAll(pair.Source.Units, unit => names.Add(unit.Predicate)),
            SourceForms: Array.ConvertAll(pair.Source.Units, unit => names.Add(unit.Word.Form)),
            TargetPredicates: Array.ConvertAll(pair.Target.Units, unit => names.Add(unit.Predicate)),
            TargetTokens: data.Target[line.Line].ToArray()
        );
    }

    private static void WriteRules(ParsedPair[] pairs, VocabularyBuilder names, TrainingData data)
    {
        var predicateLinks = new WordTranslations(names.Count, names.Count);
        foreach (ParsedPair pair in pairs)
        {
            predicateLinks.Add(pair.SourcePredicates, pair.TargetPredicates, LinksOf(pair.Structures));
        }

        bool filterCategories = data.Options.Has(TransferKind.CategoryFilterOption);
        var estimator = new RuleEstimator(pairs, names, predicateLinks, filterCategories);
        using var predicateModel = LanguageModel.Open(data.PathOf(TransferKind.PredicateModelPart));
        estimator.Write(data.PathOf(TransferKind.RulesPart), predicateModel.Trie, data.Work);
    }

    private static WordLink[] LinksOf(AlignedStructures pair)
    {
        List<WordLink> links = [];
        for (int source = 0; source < pair.TargetsOf.Length; source++)
        {
            foreach (int target in pair.TargetsOf[source])
            {
                links.Add(new WordLink(source, target));
            }
        }

        return [.. links];
    }
}
