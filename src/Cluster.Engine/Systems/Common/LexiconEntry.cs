using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Systems.Common;

/// <summary>A <see cref="LexiconLine"/> in a model's word ids.</summary>
internal sealed record LexiconEntry(int[] Source, int[] Target, string? Tag, float? Probability)
{
    private ulong SourceHash => PhraseHash.Of(Source);

    private ulong TargetHash => PhraseHash.Of(Target);

    /// <summary>
    /// Writes entries as a <see cref="PhraseTable"/> with the scores of a trained one, so that search reads both alike.
    /// An entry with no probability gets an equal share of its source's.
    /// </summary>
    public static void WriteTable(IEnumerable<LexiconEntry> entries, NgramTrie languageModel, string path)
    {
        LexiconEntry[] pairs =
        [
            .. entries
                .Where(entry => entry.Target.Length > 0)
                .DistinctBy(entry => (entry.SourceHash, entry.TargetHash)),
        ];
        Dictionary<ulong, int> sourcesByTarget = pairs.CountBy(entry => entry.TargetHash).ToDictionary();

        // Every translation is kept, in the order of its direct probability, which is the third score.
        var keepAll = new PhrasePruning(int.MaxValue, [0, 0, 1, 0], 0, 0);
        var batch = new PhraseBatch(languageModel, keepAll);
        foreach (IGrouping<ulong, LexiconEntry> translations in pairs.GroupBy(entry => entry.SourceHash))
        {
            float equalShare = 1f / translations.Count();
            foreach (LexiconEntry entry in translations)
            {
                // An entry has no word translations, so its lexical weights repeat its phrase probabilities.
                float inverse = -MathF.Log(sourcesByTarget[entry.TargetHash]);
                float direct = MathF.Log(entry.Probability ?? equalShare);
                batch.Add(entry.Target, [inverse, inverse, direct, direct], default, entry.LinkAllWords());
            }

            batch.EndSource(translations.First().Source);
        }

        PhraseTableWriter.Write(path, ScoreLayout.Exact(PhraseTableTrainer.Scores.Count), batch);
    }

    /// <summary>
    /// A lexicon does not say which word gives which, so each is linked to all those on the other side.
    /// </summary>
    private WordLink[] LinkAllWords()
    {
        List<WordLink> links = [];
        for (int source = 0; source < Source.Length; source++)
        {
            for (int target = 0; target < Target.Length; target++)
            {
                links.Add(new WordLink(source, target));
            }
        }

        return [.. links];
    }
}
