using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// The f-structures of a sentence and of its translation, with many-to-many links between their units. Transfer rules
/// and word order are learned from these.
/// </summary>
internal sealed class AlignedStructures
{
    public AlignedStructures(FStructure source, FStructure target, IEnumerable<WordLink> links)
    {
        Source = source;
        Target = target;
        WordLink[] distinct = [.. links.Distinct()];
        TargetsOf = ToArrays(distinct.ToLookup(link => link.Source, link => link.Target), source.Units.Length);
        SourcesOf = ToArrays(distinct.ToLookup(link => link.Target, link => link.Source), target.Units.Length);
    }

    public FStructure Source { get; }

    public FStructure Target { get; }

    /// <summary>For each source unit, the target units that it is linked to.</summary>
    public int[][] TargetsOf { get; }

    /// <summary>For each target unit, the source units that it is linked to.</summary>
    public int[][] SourcesOf { get; }

    /// <summary>
    /// Chooses the most similar pair among several parses of each side, as the paper does: the pair in which the most
    /// linked units also have linked parents. Among equals, the parses that the parser preferred win.
    /// </summary>
    /// <param name="sources">Parses of the source, best first, which all divide it into the same words.</param>
    /// <param name="targets">Parses of the target, likewise.</param>
    /// <param name="tokenLinks">The word alignment, which links tokens. A word may be several tokens.</param>
    public static AlignedStructures MostSimilar(
        List<Word[]> sources,
        List<Word[]> targets,
        ReadOnlySpan<WordLink> tokenLinks
    )
    {
        HashSet<WordLink> links = [];
        foreach (WordLink link in tokenLinks)
        {
            links.Add(new WordLink(WordOfToken(sources[0], link.Source), WordOfToken(targets[0], link.Target)));
        }

        Word[] bestSource = sources[0];
        Word[] bestTarget = targets[0];
        int bestSimilarity = -1;
        foreach (Word[] source in sources)
        {
            foreach (Word[] target in targets)
            {
                int similarity = Similarity(source, target, links);
                if (similarity > bestSimilarity)
                {
                    bestSimilarity = similarity;
                    bestSource = source;
                    bestTarget = target;
                }
            }
        }

        IEnumerable<WordLink> sorted = links.OrderBy(link => link.Source).ThenBy(link => link.Target);
        return new AlignedStructures(new FStructure(bestSource), new FStructure(bestTarget), sorted);
    }

    /// <summary>
    /// The function that a source unit's translation has under one of some target units, or null if it is linked to
    /// none of their dependents.
    /// </summary>
    public string? TargetFunctionOf(int sourceUnit, int[] governors)
    {
        foreach (int unit in TargetsOf[sourceUnit])
        {
            if (governors.Contains(Target[unit].Parent))
            {
                return Target[unit].Function;
            }
        }

        return null;
    }

    /// <summary>The arguments that a rule leaves open, and whose translations depend on its target side.</summary>
    public IEnumerable<FunctionChange> OpenArguments(SnippetPair rule)
    {
        foreach (int child in rule.Source.SelectMany(unit => Source.Children[unit]))
        {
            string function = Source[child].Function;
            bool isOpenArgument = Functions.IsArgument(function) && !rule.Source.Contains(child);
            if (isOpenArgument && TargetFunctionOf(child, rule.Target) is { } targetFunction)
            {
                yield return new FunctionChange(function, targetFunction);
            }
        }
    }

    private static int[][] ToArrays(ILookup<int, int> linked, int unitCount) =>
        [.. Enumerable.Range(0, unitCount).Select(unit => linked[unit].ToArray())];

    private static int WordOfToken(Word[] words, int token) => Array.FindIndex(words, word => token < word.End);

    private static int Similarity(Word[] source, Word[] target, HashSet<WordLink> links) =>
        links.Count(link => links.Contains(new WordLink(source[link.Source].Head, target[link.Target].Head)));

    /// <summary>The function that an argument has in the source, and the one that its translation has.</summary>
    internal readonly record struct FunctionChange(string From, string To);
}
