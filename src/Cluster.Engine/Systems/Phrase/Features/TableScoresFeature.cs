using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models;

namespace Cluster.Engine.Systems.Phrase.Features;

/// <summary>
/// The scores that the phrase table stores for each pair, which are natural logs. A trained table has the four of
/// <see cref="PhraseTableTrainer.Scores"/>. An imported table may have another number of them, and then they are called
/// <c>table_0</c>, <c>table_1</c> and so on.
/// </summary>
internal sealed class TableScoresFeature : IStatelessFeature
{
    /// <summary>Only a trained model starts from these. An imported one starts from its Moses weights.</summary>
    public IReadOnlyList<FeatureWeight> UntunedWeights => PhraseTableTrainer.Scores;

    /// <summary>The names of the scores of a table that has this many, in the table's order.</summary>
    public static string[] Names(int scoreCount)
    {
        bool hasUsualScores = scoreCount == PhraseTableTrainer.Scores.Count;
        string[] names = new string[scoreCount];
        for (int score = 0; score < scoreCount; score++)
        {
            names[score] = hasUsualScores ? PhraseTableTrainer.Scores[score].Name : NumberedName(score);
        }

        return names;
    }

    /// <summary>The names of the scores of the table that these weights are for, in the table's order.</summary>
    public static string[] NamesFor(IReadOnlyList<FeatureWeight> weights)
    {
        int numbered = 0;
        while (weights.Any(weight => weight.Name == NumberedName(numbered)))
        {
            numbered++;
        }

        return Names(numbered > 0 ? numbered : PhraseTableTrainer.Scores.Count);
    }

    /// <summary>Claims a slot for each of the table's scores, in the table's order.</summary>
    public static FeatureSlot[] ClaimSlots(FeatureBinding binding, FeatureContext context) =>
        Array.ConvertAll(Names(context.TableScoreCount), binding.Claim);

    public PairScorer Bind(FeatureBinding binding, FeatureContext context)
    {
        FeatureSlot[] slots = ClaimSlots(binding, context);
        return Report;

        void Report(in PhrasePairView pair, ref FeatureAccumulator accumulator)
        {
            ReadOnlySpan<float> scores = pair.TableScores;
            for (int score = 0; score < scores.Length; score++)
            {
                accumulator.Add(slots[score], scores[score]);
            }
        }
    }

    private static string NumberedName(int score) => $"table_{score}";
}
