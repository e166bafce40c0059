using Cluster.Engine.Models;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// Learns the function that a dependent gets in the target when the rule above it does not say, as is so for all
/// adjuncts. For each source function and tag, it is the one that such a dependent most often got in the corpus. Each
/// is stored among the transfer rules, as a rule with no units and one argument.
/// </summary>
internal static class DefaultFunctions
{
    public static IEnumerable<StoredRule> Learn(ParsedPair[] pairs, VocabularyBuilder names)
    {
        IEnumerable<KeyValuePair<Sighting, int>> counts = pairs
            .SelectMany(pair => SightingsIn(pair.Structures))
            .CountBy(sighting => sighting);
        foreach (IGrouping<Dependent, KeyValuePair<Sighting, int>> rivals in counts.GroupBy(count => count.Key.Source))
        {
            Sighting commonest = rivals.MaxBy(count => count.Value).Key;
            var mapping = new ArgumentMapping(
                names.Find(commonest.Source.Function),
                names.Find(commonest.TargetFunction)
            );
            int[] key = RuleKeys.ByFunction(mapping.From, names.Find(commonest.Source.Tag));
            yield return new StoredRule(key, TransferRule.Encode(units: [], [mapping]), new float[RuleScores.Count]);
        }
    }

    /// <summary>The source dependents whose translations depend on the translations of their parents.</summary>
    private static IEnumerable<Sighting> SightingsIn(AlignedStructures pair)
    {
        foreach ((int index, Unit unit) in pair.Source.Units.Index())
        {
            if (unit.Parent >= 0 && pair.TargetFunctionOf(index, pair.TargetsOf[unit.Parent]) is { } targetFunction)
            {
                yield return new Sighting(new Dependent(unit.Function, unit.Word.Tag), targetFunction);
            }
        }
    }

    private readonly record struct Dependent(string Function, string Tag);

    private readonly record struct Sighting(Dependent Source, string TargetFunction);
}
