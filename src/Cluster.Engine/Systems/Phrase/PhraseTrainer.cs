using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>Writes the phrase table, which several systems share, and gives the settings of an untuned model.</summary>
internal static class PhraseTrainer
{
    private const int Beam = 20;
    private const int DistortionLimit = 6;
    private const int TableLimit = 20;

    /// <summary>The phrase system's settings before tuning, with the built-in features.</summary>
    public static SystemSettings Untuned { get; } = UntunedWith(PhraseFeatures.BuiltIn);

    public static SystemSettings UntunedWith(PhraseFeatures features) =>
        PhraseSystem.Settings(features.UntunedWeights(), Beam, DistortionLimit, TableLimit);

    /// <summary>Writes the table, unless another system or an interrupted run has already done so.</summary>
    public static void Train(TrainingData data)
    {
        if (data.Has(PartNames.Phrases))
        {
            return;
        }

        AlignedCorpus corpus = data.Aligned;
        using var languageModel = LanguageModel.Open(data.PathOf(PartNames.LanguageModel), data.Work);
        PhrasePruning pruning = PhraseFeatures.TablePruning(Untuned.Weights, TableLimit);
        PhraseTableTrainer.Train(corpus, languageModel.Trie, pruning, data.PathOf(PartNames.Phrases), data.Work);
    }
}
