using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>Writes the phrase lexicon.</summary>
internal static class PhraseTrainer
{
    private const int TableLimit = 20;

    public static SystemSettings Untuned { get; } =
        PhraseSystem.Settings(
            [.. PhraseFeatures.Common, .. PhraseTableTrainer.Scores],
            beam: 20,
            distortionLimit: 6,
            TableLimit
        );

    public static void Train(TrainingData data)
    {
        if (!data.Has(PartNames.Phrases))
        {
            AlignedCorpus corpus = data.Aligned;
            using var languageModel = LanguageModel.Open(data.PathOf(PartNames.LanguageModel), data.Work);
            PhraseTableTrainer.Train(
                corpus,
                languageModel.Trie,
                PhraseFeatures.Pruning(Untuned.Weights, TableLimit),
                data.PathOf(PartNames.Phrases),
                data.Work
            );
        }
    }
}
