using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Systems.Common;

/// <summary>A <see cref="LexiconLine"/> in a model's word ids.</summary>
internal sealed record LexiconEntry(int[] Source, int[] Target, string? Tag, float? Probability)
{
    /// <summary>
    /// Writes entries as a <see cref="PhraseTable"/> with the scores of a trained one. An entry with no probability gets an
    /// equal share of its source's. Each word is linked to all those on the other side.
    /// </summary>
    public static void WriteTable(IEnumerable<LexiconEntry> entries, NgramTrie languageModel, string path)
    {
        LexiconEntry[] pairs =
        [
            .. entries
                .Where(entry => entry.Target.Length > 0)
                .DistinctBy(entry => (PhraseHash.Of(entry.Source), PhraseHash.Of(entry.Target))),
        ];
        Dictionary<ulong, int> sourcesOf = pairs.CountBy(entry => PhraseHash.Of(entry.Target)).ToDictionary();
        var batch = new PhraseBatch(languageModel, new PhrasePruning(int.MaxValue, [0, 0, 1, 0], 0, 0));
        foreach (IGrouping<ulong, LexiconEntry> group in pairs.GroupBy(entry => PhraseHash.Of(entry.Source)))
        {
            foreach (LexiconEntry entry in group)
            {
                (float inverse, float direct) = (
                    -MathF.Log(sourcesOf[PhraseHash.Of(entry.Target)]),
                    MathF.Log(entry.Probability ?? (1f / group.Count()))
                );
                batch.Add(
                    entry.Target,
                    [inverse, inverse, direct, direct],
                    default,
                    [.. entry.Source.SelectMany((_, i) => entry.Target.Select((_, j) => new WordLink(i, j)))]
                );
            }

            batch.EndSource(group.First().Source);
        }

        PhraseTableWriter.Write(path, ScoreLayout.Exact(PhraseTableTrainer.Scores.Count), batch);
    }
}
