using Cluster.Engine.Alignment;
using Cluster.Engine.Corpora;
using Cluster.Engine.LanguageModels;
using Cluster.Engine.Lexicons;
using Cluster.Engine.Models;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>Writes the parts of the phrase system. A part appears whole, so one that is already there is finished work.</summary>
internal static class PhraseTrainer
{
    private const int LanguageModelOrder = 5;
    private const int TableLimit = 20;

    public static SystemSettings Untuned { get; } = PhraseSystem.Settings([.. PhraseFeatures.Common, .. PhraseTableTrainer.Scores], beam: 20, distortionLimit: 6, TableLimit);

    /// <summary>Trains on sentence pairs. The target may go on with sentences that have no source, for the language model.</summary>
    public static void Train(EncodedText source, EncodedText target, string folder, WorkContext work)
    {
        Vocabulary.Write(Path.Combine(folder, PartNames.SourceVocabulary), source.Vocabulary);
        Vocabulary.Write(Path.Combine(folder, PartNames.TargetVocabulary), target.Vocabulary);
        string languageModelPath = Path.Combine(folder, PartNames.LanguageModel);
        if (!File.Exists(languageModelPath))
        {
            work.Progress(new WorkProgress("Estimating the language model", 0, 0, "words"));
            LanguageModel.Write(languageModelPath, KneserNey.Estimate(target, LanguageModelOrder, work), work);
        }

        string phrasesPath = Path.Combine(folder, PartNames.Phrases);
        if (!File.Exists(phrasesPath))
        {
            EncodedText paired = target.Take(source.Count);
            var corpus = new AlignedCorpus(source, paired, WordAligner.Align(source, paired, Symmetrization.GrowDiagFinalAnd, work), Placeholder.Token);
            using var languageModel = LanguageModel.Open(languageModelPath, work);
            PhraseTableTrainer.Train(corpus, languageModel.Trie, PhraseFeatures.Pruning(Untuned.Weights, TableLimit), phrasesPath, work);
        }
    }
}
