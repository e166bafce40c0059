using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Systems.Phrase;

namespace Cluster.Engine.Systems.Common.Channel;

/// <summary>
/// Writes the parts that <see cref="ChannelParts"/> opens: the phrase table if there is a corpus, the user's lexicon if
/// there is one, and the singletons. Several systems of one model may call it, and each part is written once.
/// </summary>
internal static class ChannelTrainer
{
    public static void Train(TrainingData data)
    {
        bool hasCorpus = data.Source.Count > 0;
        if (hasCorpus)
        {
            PhraseTrainer.Train(data);
        }

        if (data.Lexicon.Count > 0 && !data.Has(PartNames.UserLexicon))
        {
            using var languageModel = LanguageModel.Open(data.PathOf(PartNames.LanguageModel));
            LexiconEntry.WriteTable(data.Lexicon, languageModel.Trie, data.PathOf(PartNames.UserLexicon));
        }

        if (!data.Has(ChannelParts.SingletonsPart))
        {
            AlignedCorpus? corpus = hasCorpus ? data.Aligned : null;
            string path = data.PathOf(ChannelParts.SingletonsPart);
            Singletons.Write(path, corpus, data.Source.Vocabulary.Count, data.Lexicon);
        }
    }
}
