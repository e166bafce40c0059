using Cluster.Engine.Models;
using Cluster.Engine.Primitives;
using Cluster.Engine.Search;
using Cluster.Engine.Search.Forests;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// Applies every rule to one f-structure, dependents first. A rule takes a connected snippet, and the units under it take rules
/// of their own, so each fact is transferred exactly once. A unit's translations are kept apart by their top predicate, for the predicate model.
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
    private const int MostTops = 6;
    private const int MostDropped = 2;

    private readonly RuleMaker _maker = search.Maker;
    private readonly ForestBuilder _builder = search.Builder;
    private readonly Generator _generator = new(system, source, request.Weights);
    private readonly int[] _predicates = Array.ConvertAll(source.Units, unit => system.Names.Find(unit.Predicate));
    private readonly int[] _forms = Array.ConvertAll(source.Units, unit => system.Names.Find(unit.Word.Form));
    private readonly string[] _functions = Array.ConvertAll(source.Units, rules.FunctionOf);
    private readonly (int Predicate, int Node)[][] _cells = new (int, int)[source.Units.Length][];
    private readonly float[] _best = new float[source.Units.Length];

    // For a leaf, the rule that translates it as nothing, if that is nearly as good as any other.
    private readonly Realised?[] _drops = new Realised?[source.Units.Length];
    private readonly Dictionary<(int Unit, int Grandparent, int Parent), int> _slots = [];

    public int Build()
    {
        Fill(source.Roots[0]);
        return Slot(source.Roots[0], -1, Vocabulary.SentenceStart);
    }

    private int StartOf(int unit) => source[source.FirstUnder(unit)].Word.Start;

    private int EndOf(int unit) => source[source.LastUnder(unit)].Word.End;

    private void Fill(int unit)
    {
        Array.ForEach(source.Children[unit], Fill);
        List<(Realised Rule, int[] Snippet, int[] Open, float Estimate)> matches = [];
        foreach (int[] snippet in source.Snippets(unit, AlignedStructures.MostSourceUnits))
        {
            if (rules.Find(source, snippet, _predicates, _forms) is [_, ..] found)
            {
                int[] open = [.. snippet.SelectMany(covered => source.Children[covered]).Except(snippet).Order()];
                float below = open.Sum(child => _best[child]);
                matches.AddRange(found.Select(rule => (rule, snippet, open, rule.Estimate + below)));
            }
        }

        List<(int Predicate, Use Use)> uses = [];
        float best = matches
            .Where(match => match.Rule.Words.Length > 0)
            .Select(match => match.Estimate)
            .DefaultIfEmpty(float.NegativeInfinity)
            .Max();
        foreach (
            var match in matches
                .Where(match => match.Rule.Words.Length > 0 && !_builder.Lags(match.Estimate, best))
                .OrderByDescending(match => match.Estimate)
                .Take(1 + (beam / 2))
        )
        {
            int[] optional = [.. match.Open.Where(child => _drops[child] is not null).Take(MostDropped)];
            for (int choice = 0; choice < 1 << optional.Length; choice++)
            {
                AddUses(
                    unit,
                    match.Rule,
                    match.Snippet,
                    match.Open,
                    [.. optional.Where((_, bit) => ((choice >> bit) & 1) != 0)],
                    Forest.None,
                    uses
                );
            }
        }

        if (!matches.Exists(match => match.Snippet.Length == 1 && match.Rule.Words.Length > 0))
        {
            AddDefault(unit, uses);
        }

        _cells[unit] =
        [
            .. uses.OrderByDescending(use => _builder.Estimate(use.Use))
                .Take(2 * beam)
                .GroupBy(use => use.Predicate, use => use.Use)
                .Take(Math.Max(MostTops, beam / 8))
                .Select(same => (same.Key, _builder.Add(StartOf(unit), EndOf(unit), [.. same]))),
        ];
        _best[unit] = _cells[unit].Max(cell => _builder.Inside(cell.Node));
        _drops[unit] =
            source.Children[unit].Length > 0
                ? null
                : matches.Find(match => match.Rule.Words.Length == 0 && match.Rule.Rule.Scores[2] > -3).Rule;
    }

    /// <summary>The default rule transfers a predicate as itself. A plural noun gets the target's default plural, and anything else is copied.</summary>
    private void AddDefault(int unit, List<(int, Use)> uses)
    {
        Learning.Analysis.Word word = source[unit].Word;
        int node = Forest.None;
        if (
            word is { Tag: "NOUN" }
            && word.End == word.Start + 1
            && word.Lemma != word.Form
            && word.Form.All(char.IsLetter)
            && word.Features.Contains("Number=Plur", StringComparison.Ordinal)
            && !Casing.HasUpper(word.Form.AsSpan(1))
            && system.Inflector.Inflect(word.Lemma, "NOUN", "Number=Plur") is var plural
            && plural != word.Lemma
        )
        {
            float[] unknown = _maker.NewFeatures();
            unknown[RuleFeatures.Unknown] = 1;
            node = _builder.Add(
                word.Start,
                word.End,
                [new Use(_maker.Make("inflected", [_maker.Words([plural], [0])], unknown), [word.Start])]
            );
        }

        for (int token = node == Forest.None ? word.Start : word.End; token < word.End; token++)
        {
            int copy = _builder.Add(
                token,
                token + 1,
                [_maker.Copy(tokens, token, request, unknown: tokens[token] != Placeholder.Token)]
            );
            node =
                node == Forest.None
                    ? copy
                    : _builder.Add(
                        word.Start,
                        token + 1,
                        [new Use(new Rule("", [Output.Of(0), Output.Of(1)], [], 0), [node, copy])]
                    );
        }

        float[] features = _maker.NewFeatures();
        features[RuleFeatures.RulePenalty] =
            features[TransferFeatures.Predicates] =
            features[TransferFeatures.Defaults] =
                1;
        var same = new TransferRule(
            [new TargetUnit(_predicates[unit], _predicates[unit], system.Names.Find(word.Tag), -1, 1, [])],
            [],
            []
        );
        AddUses(unit, new Realised(same, [Output.Of(0)], features, 0), [unit], source.Children[unit], [], node, uses);
    }

    /// <summary>Adds a use for each good order of a rule's units and its open dependents. <paramref name="copy"/> is the default rule's word.</summary>
    private void AddUses(
        int unit,
        Realised realised,
        int[] snippet,
        int[] open,
        int[] dropped,
        int copy,
        List<(int, Use)> uses
    )
    {
        TransferRule rule = realised.Rule;
        open = [.. open.Except(dropped)];
        string[] tags = Array.ConvertAll(rule.Units, made => rules.NameOf(made.Tag));
        Member[] members =
        [
            .. rule.Units.Select(made => new Member(
                made.Sources == 0 ? -1 : snippet[int.Log2(made.Sources)],
                made.Parent,
                rules.NameOf(made.Function)
            )),
            .. open.Select(child => new Member(
                child,
                GovernorOf(child),
                Array.Find(rule.Arguments, argument => rules.NameOf(argument.From) == source[child].Function)
                    is (_, > 0 and int to)
                    ? rules.NameOf(to)
                    : _functions[child]
            )),
        ];
        int[] places =
        [
            .. snippet.Select(covered => copy == Forest.None ? source[covered].Word.Start : copy),
            .. members
                .Skip(tags.Length)
                .Select(member =>
                    Slot(
                        member.Source,
                        rule.Units[member.Governor].Parent is >= 0 and int above ? rule.Units[above].Predicate : -1,
                        rule.Units[member.Governor].Predicate
                    )
                ),
        ];
        float[] shared = [.. realised.Features];
        Array.ForEach(dropped, child => Vectors.AddScaled(shared, 1, _drops[child]!.Features));
        shared[TransferFeatures.Repairs] = _generator.Repairs(members, tags);
        foreach (Ordering order in _generator.Order(members, tags))
        {
            float[] features = [.. shared];
            (
                features[TransferFeatures.SourceOrder],
                features[TransferFeatures.GeneratorOrder],
                features[TransferFeatures.Movements]
            ) = (order.SourceOrder, order.GeneratorOrder, order.Movements);
            List<Output> outputs = [];
            foreach (int member in order.Members)
            {
                Output next =
                    member < tags.Length ? realised.Words[member] : Output.Of(snippet.Length + member - tags.Length);
                if (next.Slot < 0 && outputs is [.., { Slot: < 0 } last])
                {
                    outputs[^1] = _maker.Words([.. last.Words, .. next.Words], [.. last.Sources, .. next.Sources]);
                }
                else
                {
                    outputs.Add(next);
                }
            }

            uses.Add(
                (
                    rule.Units[rule.Top].Predicate,
                    new Use(_maker.Make(source[unit].Function, [.. outputs], features), places)
                )
            );
        }

        // A dependent goes to the highest unit that its own governor is linked to.
        int GovernorOf(int child)
        {
            int bit = 1 << Array.IndexOf(snippet, source[child].Parent);
            return
                (rule.Units[rule.Top].Sources & bit) == 0
                && Array.FindIndex(rule.Units, made => (made.Sources & bit) != 0) is >= 0 and int linked
                ? linked
                : rule.Top;
        }
    }

    /// <summary>The node of all a unit's translations under a predicate.</summary>
    private int Slot(int unit, int grandparent, int parent) =>
        _slots.TryGetValue((unit, grandparent, parent), out int node)
            ? node
            : _slots[(unit, grandparent, parent)] = _builder.Add(
                StartOf(unit),
                EndOf(unit),
                [
                    .. _cells[unit]
                        .Select(cell => new Use(
                            Rule.Identity,
                            [cell.Node],
                            rules.PredicateScore(grandparent, parent, cell.Predicate)
                        )),
                ]
            );
}
