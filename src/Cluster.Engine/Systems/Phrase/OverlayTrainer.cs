using Cluster.Engine.Adaptation;
using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Learning.Ngrams;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.PartFiles;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// Writes the parts of a <see cref="CorrectionOverlay"/>. It treats all of a model's corrected sentences as a small
/// corpus, and learns from that what training learns from the large one.
/// </summary>
internal static class OverlayTrainer
{
    private const int LanguageModelOrder = 4;

    // Search tries every translation that the overlay has, so no spare ones are stored.
    private const int TableLimit = 20;

    public static void Train(AdaptationContext corrections)
    {
        WorkContext quietWork = corrections.Work with { Note = _ => { }, Progress = _ => { } };
        AlignedCorpus corpus = CorpusOf(corrections, quietWork);
        Vocabulary.Write(PathOf(LearnedParts.SourceVocabulary), corpus.Source.Vocabulary);
        Vocabulary.Write(PathOf(LearnedParts.TargetVocabulary), corpus.Target.Vocabulary);

        string languageModelPath = PathOf(LearnedParts.LanguageModel);
        NgramLevel[] ngrams = KneserNey.Estimate(corpus.Target, LanguageModelOrder, quietWork);
        LanguageModel.Write(languageModelPath, ngrams, quietWork);

        using var languageModel = LanguageModel.Open(languageModelPath);
        PhrasePruning usualPruning = PhraseFeatures.TablePruning(PhraseTrainer.Untuned.Weights, TableLimit);
        PhrasePruning pruning = usualPruning with { Limit = TableLimit };
        PhraseTableTrainer.Train(corpus, languageModel.Trie, pruning, PathOf(LearnedParts.Phrases), quietWork);

        using var counts = new PartWriter(PathOf(LearnedParts.Statistics), CorrectionOverlay.CountsFormat);
        counts.WriteSection<int>(corpus.Source.CountWords(corpus.Source.Vocabulary.Count));

        string PathOf(string part) => Path.Combine(corrections.Folder, part);
    }

    private static AlignedCorpus CorpusOf(AdaptationContext corrections, WorkContext work)
    {
        var source = EncodedText.Encode(corrections.Pairs.Select(pair => pair.Source));
        var target = EncodedText.Encode(corrections.Pairs.Select(pair => pair.Target));
        var links = new LinkTable(source.Count, work);
        work.For(links.ShareCount, share => links.Fill(share, pair => corrections.Links[pair]));
        return new AlignedCorpus(source, target, links, Placeholder.Token);
    }
}
