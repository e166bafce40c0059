using Cluster.Engine.Primitives;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>A transfer rule where it was found: units of a source f-structure, and the target units that translate them, each in order.</summary>
internal readonly record struct Extracted(int[] Source, int[] Target);

/// <summary>Two f-structures with links between their units, and the transfer rules that they allow.</summary>
internal sealed class AlignedStructures
{
    public const int MostSourceUnits = 4;

    private const int MostTargetUnits = 6;

    private readonly int[][] _sourcesOf;

    public AlignedStructures(FStructure source, FStructure target, IEnumerable<WordLink> links)
    {
        (Source, Target) = (source, target);
        WordLink[] distinct = [.. links.Distinct()];
        (ILookup<int, int> forward, ILookup<int, int> back) = (
            distinct.ToLookup(link => link.Source, link => link.Target),
            distinct.ToLookup(link => link.Target, link => link.Source)
        );
        TargetsOf = [.. Enumerable.Range(0, source.Units.Length).Select(unit => forward[unit].ToArray())];
        _sourcesOf = [.. Enumerable.Range(0, target.Units.Length).Select(unit => back[unit].ToArray())];
    }

    public FStructure Source { get; }

    public FStructure Target { get; }

    public int[][] TargetsOf { get; }

    public int[] SourcesOf(int unit) => _sourcesOf[unit];

    /// <summary>The pair of parses in which most linked units have linked parents. Of equals, the parser's favourites win.</summary>
    public static AlignedStructures MostSimilar(
        List<Learning.Analysis.Word[]> sources,
        List<Learning.Analysis.Word[]> targets,
        ReadOnlySpan<WordLink> tokenLinks
    )
    {
        HashSet<WordLink> links = [];
        foreach ((int from, int to) in tokenLinks)
        {
            links.Add(
                new WordLink(
                    Array.FindIndex(sources[0], word => from < word.End),
                    Array.FindIndex(targets[0], word => to < word.End)
                )
            );
        }

        var best = sources
            .SelectMany(source => targets.Select(target => (Source: source, Target: target)))
            .MaxBy(pair =>
                links.Count(link =>
                    links.Contains(new WordLink(pair.Source[link.Source].Head, pair.Target[link.Target].Head))
                )
            );
        return new AlignedStructures(
            new FStructure(best.Source),
            new FStructure(best.Target),
            links.OrderBy(link => (link.Source, link.Target))
        );
    }

    /// <summary>
    /// Every rule under the contiguity constraint: both sides are connected, and no link leaves them. The smallest are the
    /// primitive rules, and the others combine adjacent ones. A leaf with no link gives a rule with an empty target.
    /// </summary>
    public IEnumerable<Extracted> Rules(bool filterCategories)
    {
        for (int root = 0; root < Source.Units.Length; root++)
        {
            foreach (
                int[] snippet in Source
                    .Snippets(root, MostSourceUnits)
                    .Where(snippet => snippet.Length < MostSourceUnits || snippet[^1] - snippet[0] < MostSourceUnits)
            )
            {
                List<int> image = Image(snippet);
                if (
                    image.Count == 0
                    && snippet.Length == 1
                    && TargetsOf[root].Length == 0
                    && Source.Children[root].Length == 0
                )
                {
                    yield return new Extracted(snippet, []);
                }

                if (
                    image.Count == 0
                    || !Connect(image)
                    || (filterCategories && Source[root].Category != Target[Top(image)].Category)
                )
                {
                    continue;
                }

                // The function words that have no link belong to the predicate above them.
                int[] bare = [.. image.Order()];
                int[] full =
                [
                    .. bare.Concat(
                            bare.SelectMany(unit => Target.Children[unit])
                                .Where(unit => _sourcesOf[unit].Length == 0 && Target.Children[unit].Length == 0)
                        )
                        .Distinct()
                        .Order(),
                ];
                foreach (
                    int[] target in ((int[][])(full.Length > bare.Length ? [bare, full] : [bare])).Where(target =>
                        target.Length <= MostTargetUnits
                    )
                )
                {
                    yield return new Extracted(snippet, target);
                }
            }
        }
    }

    /// <summary>The unit of a target snippet that the others depend on, or the last of several that stand side by side.</summary>
    public int Top(IReadOnlyList<int> snippet) => snippet.Last(unit => !snippet.Contains(Target[unit].Parent));

    /// <summary>The function in the target of what a source unit is linked to, if it has one there under a unit of the snippet.</summary>
    public string? FunctionOf(int source, IEnumerable<int> under) =>
        TargetsOf[source].Select(unit => Target[unit]).FirstOrDefault(unit => under.Contains(unit.Parent))?.Function;

    /// <summary>The arguments that a rule leaves open, each with the function that it gets.</summary>
    public IEnumerable<(string From, string To)> Arguments(Extracted rule) =>
        rule
            .Source.SelectMany(unit => Source.Children[unit])
            .Where(child =>
                Source[child].IsArgument && !rule.Source.Contains(child) && FunctionOf(child, rule.Target) is not null
            )
            .Select(child => (Source[child].Function, FunctionOf(child, rule.Target)!));

    /// <summary>The target units that a snippet is linked to, or none if one of them is also linked to a unit outside it.</summary>
    private List<int> Image(int[] snippet)
    {
        List<int> image = [];
        foreach (int unit in snippet)
        {
            foreach (int target in TargetsOf[unit])
            {
                if (_sourcesOf[target].AsSpan().ContainsAnyExcept(snippet))
                {
                    return [];
                }

                image.AddRange(image.Contains(target) ? [] : [target]);
            }
        }

        return image;
    }

    /// <summary>Adds the unlinked units that join the image up. Neighbours with one parent are connected too, through that parent as a variable.</summary>
    private bool Connect(List<int> image)
    {
        while (image.Count <= MostTargetUnits)
        {
            List<int> tops = image.FindAll(unit => !image.Contains(Target[unit].Parent));
            if (
                tops.Count == 1
                || (
                    tops.TrueForAll(unit => Target[unit].Parent == Target[tops[0]].Parent)
                    && image.Max() - image.Min() < image.Count
                )
            )
            {
                return true;
            }

            if (
                tops.Select(unit => Target[unit].Parent)
                    .FirstOrDefault(parent => parent >= 0 && _sourcesOf[parent].Length == 0, -1)
                is not (>= 0 and int bridge)
            )
            {
                return false;
            }

            image.Add(bridge);
        }

        return false;
    }
}
