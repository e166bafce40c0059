using Cluster.Engine.Primitives;
using Cluster.Engine.Search;
using Cluster.Engine.Search.Forests;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// Builds the forest of one sentence's translations, by applying every transfer rule to its f-structure.
/// <para>
/// The chart has a cell for each source unit, which holds the translations of the subtree under it, and is filled after
/// those of the unit's dependents. A rule translates a snippet with the unit at its top. The dependents that the
/// snippet leaves open are translated by their own cells, so every unit is transferred by exactly one rule. The
/// <see cref="Generator"/> proposes a few orders for the rule's words and those dependents, and each order becomes an
/// edge of the forest.
/// </para>
/// <para>
/// The predicate model scores a predicate by those above it, which are not known until a larger rule is applied. So a
/// cell keeps its translations apart by their top predicate, and the larger rule adds that score.
/// </para>
/// </summary>
internal sealed class TransferChart(
    TransferSystem system,
    RuleSearch search,
    RuleFinder rules,
    FStructure source,
    string[] tokens,
    SearchRequest request,
    int beam
)
{
    // The limits of a cell grow with the beam: on the rules that it tries, the uses that it keeps, and their top
    // predicates.
    private const int BeamPerRule = 2;
    private const int UsesPerBeam = 2;
    private const int BeamPerTopPredicate = 8;
    private const int LowestTopPredicateLimit = 6;

    /// <summary>
    /// Every subset of a rule's droppable dependents is tried, so only this many of them are considered.
    /// </summary>
    private const int MostDropped = 2;

    /// <summary>
    /// A word can be dropped only if the log probability that it translates as nothing is above this.
    /// </summary>
    private const float LeastDropLogProb = -3;

    private readonly RuleMaker _maker = search.Maker;
    private readonly ForestBuilder _builder = search.Builder;
    private readonly Generator _generator = new(system.OrderModel, source, request.Weights);
    private readonly DefaultRule _defaultRule = new(system, search, tokens, request);

    // These four are indexed by source unit.
    private readonly int[] _predicates = Array.ConvertAll(source.Units, unit => system.Names.Find(unit.Predicate));
    private readonly int[] _forms = Array.ConvertAll(source.Units, unit => system.Names.Find(unit.Word.Form));
    private readonly string[] _defaultFunctions = Array.ConvertAll(source.Units, rules.DefaultFunctionOf);
    private readonly Cell[] _cells = new Cell[source.Units.Length];

    private readonly Dictionary<UnitInContext, int> _nodesInContext = [];

    /// <summary>Returns the node of the whole sentence.</summary>
    public int Build()
    {
        int root = source.Roots[0];
        Fill(root);
        return NodeInContext(root, PredicateContext.OfRoot);
    }

    /// <summary>
    /// The target unit of a rule that gets a dependent of some unit in its snippet. It is one that is linked to that
    /// source unit, and the top where there is a choice or there is none.
    /// </summary>
    private static int GovernorFor(TransferRule rule, int indexInSnippet)
    {
        if (rule.Units[rule.Top].IsLinkedTo(indexInSnippet))
        {
            return rule.Top;
        }

        int linked = Array.FindIndex(rule.Units, unit => unit.IsLinkedTo(indexInSnippet));
        return linked >= 0 ? linked : rule.Top;
    }

    private void Fill(int unit)
    {
        foreach (int child in source.Children[unit])
        {
            Fill(child);
        }

        List<RuleMatch> matches = FindMatches(unit);
        List<RuleMatch> translating = matches.FindAll(match => !match.Realised.IsDrop);
        List<Candidate> candidates = [];
        foreach (RuleMatch match in Prune(translating))
        {
            foreach (int[] dropped in WaysToDrop(match.Open))
            {
                AddCandidates(unit, match, dropped, candidates);
            }
        }

        if (!translating.Exists(match => match.Snippet.Length == 1))
        {
            AddCandidates(unit, _defaultRule.Match(source, unit, _predicates[unit]), dropped: [], candidates);
        }

        TopNode[] nodes = AddNodes(unit, candidates);
        float bestScore = nodes.Max(top => _builder.Inside(top.Node));
        _cells[unit] = new Cell(nodes, bestScore, FindDrop(unit, matches));
    }

    private List<RuleMatch> FindMatches(int unit)
    {
        List<RuleMatch> matches = [];
        foreach (int[] snippet in source.Snippets(unit, RuleExtractor.MostSourceUnits))
        {
            RealisedRule[] found = rules.Find(source, snippet, _predicates, _forms);
            if (found.Length == 0)
            {
                continue;
            }

            int[] open = [.. snippet.SelectMany(covered => source.Children[covered]).Except(snippet).Order()];
            float openScore = open.Sum(child => _cells[child].BestScore);
            foreach (RealisedRule rule in found)
            {
                matches.Add(new RuleMatch(rule, snippet, open, rule.Estimate + openScore));
            }
        }

        return matches;
    }

    /// <summary>The matches that are worth ordering, best first.</summary>
    private IEnumerable<RuleMatch> Prune(List<RuleMatch> matches)
    {
        if (matches.Count == 0)
        {
            return [];
        }

        float best = matches.Max(match => match.Estimate);
        return matches
            .Where(match => !_builder.IsPruned(match.Estimate, best))
            .OrderByDescending(match => match.Estimate)
            .Take(1 + (beam / BeamPerRule));
    }

    /// <summary>For a leaf, a likely rule that translates it as nothing, if there is one.</summary>
    private RealisedRule? FindDrop(int unit, List<RuleMatch> matches)
    {
        if (!source.IsLeaf(unit))
        {
            return null;
        }

        return matches
            .Find(match => match.Realised.IsDrop && match.Rule.Scores[RuleScores.Direct] > LeastDropLogProb)
            ?.Realised;
    }

    /// <summary>
    /// Every subset of the open dependents that can be dropped, starting with the empty one. A forest cannot hold an
    /// empty translation, so a word is dropped by the rule above it.
    /// </summary>
    private IEnumerable<int[]> WaysToDrop(int[] open)
    {
        int[] droppable = [.. open.Where(child => _cells[child].Drop is not null).Take(MostDropped)];
        for (int subset = 0; subset < 1 << droppable.Length; subset++)
        {
            yield return [.. droppable.Where((_, bit) => ((subset >> bit) & 1) != 0)];
        }
    }

    /// <summary>
    /// Adds a candidate for each good order of a rule's units and the open dependents that are not dropped.
    /// </summary>
    private void AddCandidates(int unit, RuleMatch match, int[] dropped, List<Candidate> candidates)
    {
        TransferRule rule = match.Rule;
        string[] tags = Array.ConvertAll(rule.Units, made => rules.NameOf(made.Tag));
        Member[] dependents = [.. match.Open.Except(dropped).Select(child => MemberForDependent(match, child))];
        Member[] members = [.. rule.Units.Select(made => MemberForUnit(match, made)), .. dependents];
        int[] places = PlacesOf(match, dependents);

        float[] sharedFeatures = [.. match.Realised.Features];
        foreach (int child in dropped)
        {
            Vectors.AddScaled(sharedFeatures, 1, _cells[child].Drop!.Features);
        }

        sharedFeatures[TransferFeatures.Repairs] = _generator.CountRepairs(members, tags);
        foreach (Ordering order in _generator.BestOrders(members, tags))
        {
            float[] features = [.. sharedFeatures];
            features[TransferFeatures.SourceOrder] = order.Scores.SourceOrder;
            features[TransferFeatures.GeneratorOrder] = order.Scores.GeneratorOrder;
            features[TransferFeatures.Movements] = order.Scores.Movements;
            Rule ordered = _maker.Make(source[unit].Function, OutputsOf(match, order), features);
            candidates.Add(new Candidate(rule.Units[rule.Top].Predicate, new RuleUse(ordered, places)));
        }
    }

    private Member MemberForUnit(RuleMatch match, TargetUnit made)
    {
        // It stands for the last of the source units that it is linked to, whose bit is the highest.
        int linked = made.Sources == 0 ? Member.None : match.Snippet[int.Log2(made.Sources)];
        return new Member(linked, made.Parent, rules.NameOf(made.Function));
    }

    private Member MemberForDependent(RuleMatch match, int child)
    {
        int governor = GovernorFor(match.Rule, Array.IndexOf(match.Snippet, source[child].Parent));
        string function = source[child].Function;
        ArgumentMapping mapping = Array.Find(match.Rule.Arguments, argument => rules.NameOf(argument.From) == function);
        bool isMapped = mapping.To > 0;
        return new Member(child, governor, isMapped ? rules.NameOf(mapping.To) : _defaultFunctions[child]);
    }

    /// <summary>
    /// The <see cref="RuleUse.Places"/> of a match: the position of each unit in its snippet, then each dependent's
    /// node.
    /// </summary>
    private int[] PlacesOf(RuleMatch match, Member[] dependents)
    {
        int[] places = new int[match.Snippet.Length + dependents.Length];
        for (int i = 0; i < match.Snippet.Length; i++)
        {
            places[i] = match.WordNode == Forest.None ? source[match.Snippet[i]].Word.Start : match.WordNode;
        }

        for (int i = 0; i < dependents.Length; i++)
        {
            PredicateContext context = match.Rule.ContextUnder(dependents[i].Governor);
            places[match.Snippet.Length + i] = NodeInContext(dependents[i].Source, context);
        }

        return places;
    }

    /// <summary>
    /// The target side of a match in some order. Words that come together are merged into one output.
    /// </summary>
    private RuleOutput[] OutputsOf(RuleMatch match, Ordering order)
    {
        int unitCount = match.Rule.Units.Length;
        List<RuleOutput> outputs = [];
        foreach (int member in order.Members)
        {
            RuleOutput next =
                member < unitCount
                    ? match.Realised.Words[member]
                    : RuleOutput.Of(match.Snippet.Length + member - unitCount);
            if (next.IsWords && outputs is [.., { IsWords: true } last])
            {
                outputs[^1] = _maker.Words([.. last.Words, .. next.Words], [.. last.Sources, .. next.Sources]);
            }
            else
            {
                outputs.Add(next);
            }
        }

        return [.. outputs];
    }

    /// <summary>Puts the best candidates into the forest, with a node for each of the best top predicates.</summary>
    private TopNode[] AddNodes(int unit, List<Candidate> candidates)
    {
        IEnumerable<Candidate> best = candidates
            .OrderByDescending(candidate => _builder.Estimate(candidate.Use))
            .Take(UsesPerBeam * beam);
        IEnumerable<IGrouping<int, RuleUse>> usesByTop = best.GroupBy(
            candidate => candidate.TopPredicate,
            candidate => candidate.Use
        );
        int mostTops = Math.Max(LowestTopPredicateLimit, beam / BeamPerTopPredicate);
        return [.. usesByTop.Take(mostTops).Select(uses => new TopNode(uses.Key, AddNode(unit, [.. uses])))];
    }

    /// <summary>
    /// The node of all the translations in a unit's cell, each scored by the predicate model in a context.
    /// </summary>
    private int NodeInContext(int unit, PredicateContext context)
    {
        var key = new UnitInContext(unit, context);
        if (!_nodesInContext.TryGetValue(key, out int node))
        {
            List<RuleUse> uses = [];
            foreach (TopNode top in _cells[unit].Nodes)
            {
                uses.Add(
                    new RuleUse(Rule.Identity, [top.Node], PerUseValue: rules.PredicateLogProb(context, top.Predicate))
                );
            }

            node = AddNode(unit, uses);
            _nodesInContext.Add(key, node);
        }

        return node;
    }

    /// <summary>Adds a node that spans all the tokens under a unit.</summary>
    private int AddNode(int unit, List<RuleUse> uses)
    {
        int start = source[source.FirstUnder(unit)].Word.Start;
        int end = source[source.LastUnder(unit)].Word.End;
        return _builder.Add(start, end, uses);
    }

    /// <summary>The translations of the subtree under a unit.</summary>
    /// <param name="Nodes">A node of the forest for each top predicate.</param>
    /// <param name="BestScore">The best inside score of those nodes.</param>
    /// <param name="Drop">The rule that translates the unit as nothing, if it may be dropped.</param>
    private readonly record struct Cell(TopNode[] Nodes, float BestScore, RealisedRule? Drop);

    /// <summary>The node of those translations of a subtree that have one target predicate at their top.</summary>
    private readonly record struct TopNode(int Predicate, int Node);

    /// <summary>A use that competes for a place in a cell.</summary>
    private readonly record struct Candidate(int TopPredicate, RuleUse Use);

    private readonly record struct UnitInContext(int Unit, PredicateContext Context);
}
