using Cluster.Engine.Adaptation;
using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Systems.Phrase;

namespace Cluster.Engine.Systems.Patterns;

/// <summary>Writes the parts of the pattern system: the user's patterns, and those induced from a corpus.</summary>
internal static class PatternTrainer
{
    public static void Train(TrainingData data)
    {
        if (data.Options.Get(PatternKind.PatternsOption) is { } file)
        {
            StoreUserPatterns(file, data.PathOf(PatternKind.WrittenPart));
        }

        bool hasCorpus = data.Source.Count > 0;
        if (hasCorpus && !data.Has(PatternKind.InducedPart))
        {
            // The induced patterns that have no gap are the phrase system's phrases, so the two share that table.
            PhraseTrainer.Train(data);
            InduceGappedPatterns(data);
        }
    }

    /// <summary>
    /// Stores the lines as a log of one change, so that they are read just as patterns learned later are.
    /// </summary>
    private static void StoreUserPatterns(PatternFile file, string path)
    {
        var change = new Change(0, [], [], [.. file.Entries]);
        new ChangeLog([change]).Write(path);
    }

    private static void InduceGappedPatterns(TrainingData data)
    {
        using var languageModel = LanguageModel.Open(data.PathOf(PartNames.LanguageModel), data.Work);
        PhrasePruning pruning = PhraseFeatures.TablePruning(
            PhraseTrainer.Untuned.Weights,
            PatternSystem.DefaultTableLimit
        );
        pruning = pruning with { Limit = PatternSystem.DefaultTableLimit };
        string path = data.PathOf(PatternKind.InducedPart);
        PhraseTableTrainer.Train(data.Aligned, languageModel.Trie, pruning, path, data.Work, gaps: true);
    }
}
