using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// Makes the stored target side of a transfer rule from its occurrences in the corpus. They have the same predicates
/// and words, but may differ in their links and functions. The first gives the units and the lexical weights, and the
/// first few vote on what becomes of the rule's open arguments.
/// </summary>
/// <param name="pairs">The corpus.</param>
/// <param name="names">The vocabulary of the rules.</param>
/// <param name="predicateLinks">How often single predicates are linked, for the lexical weights.</param>
internal sealed class RuleEncoder(ParsedPair[] pairs, VocabularyBuilder names, WordTranslations predicateLinks)
{
    private const int MostVoters = 9;

    public Result Encode(IEnumerable<RuleOccurrence> occurrences)
    {
        RuleOccurrence[] voters = [.. occurrences.Take(MostVoters)];
        ParsedPair pair = pairs[voters[0].PairIndex];
        SnippetPair rule = voters[0].Units();
        WordLink[] links = LinksWithin(rule, pair.Structures);

        var units = new TargetUnit[rule.Target.Length];
        for (int index = 0; index < units.Length; index++)
        {
            units[index] = MakeUnit(pair, rule.Target, index, links);
        }

        int[] sourcePredicates = Array.ConvertAll(rule.Source, unit => pair.SourcePredicates[unit]);
        int[] targetPredicates = Array.ConvertAll(rule.Target, unit => pair.TargetPredicates[unit]);
        (float inverse, float direct) = predicateLinks.LexicalWeightsOf(sourcePredicates, targetPredicates, links);
        return new Result(TransferRule.Encode(units, VoteOnArguments(voters)), inverse, direct);
    }

    /// <summary>The links between a rule's units, with each side counted within the rule.</summary>
    private static WordLink[] LinksWithin(SnippetPair rule, AlignedStructures structures)
    {
        List<WordLink> links = [];
        for (int index = 0; index < rule.Target.Length; index++)
        {
            foreach (int sourceUnit in structures.SourcesOf[rule.Target[index]])
            {
                links.Add(new WordLink(Array.IndexOf(rule.Source, sourceUnit), index));
            }
        }

        return [.. links];
    }

    private TargetUnit MakeUnit(ParsedPair pair, int[] snippet, int index, WordLink[] links)
    {
        Unit unit = pair.Structures.Target[snippet[index]];
        return new TargetUnit(
            Predicate: pair.TargetPredicates[snippet[index]],
            Function: names.Find(unit.Function),
            Tag: names.Find(unit.Word.Tag),
            Parent: Array.IndexOf(snippet, unit.Parent),
            Sources: links.Where(link => link.Target == index).Sum(link => 1 << link.Source),
            Tokens: pair.TargetTokens[unit.Tokens]
        );
    }

    /// <summary>
    /// For each function that an open argument had in the source, the one that it most often got in the target.
    /// </summary>
    private IEnumerable<ArgumentMapping> VoteOnArguments(RuleOccurrence[] voters)
    {
        IEnumerable<AlignedStructures.FunctionChange> votes = voters.SelectMany(voter =>
            pairs[voter.PairIndex].Structures.OpenArguments(voter.Units())
        );
        foreach (IGrouping<string, string> targetFunctions in votes.GroupBy(vote => vote.From, vote => vote.To))
        {
            string winner = targetFunctions.CountBy(function => function).MaxBy(tally => tally.Value).Key;
            yield return new ArgumentMapping(names.Find(targetFunctions.Key), names.Find(winner));
        }
    }

    /// <summary>The numbers from <see cref="TransferRule.Encode"/>, and the rule's two lexical scores.</summary>
    internal readonly record struct Result(int[] Numbers, float LexicalInverse, float LexicalDirect);
}
