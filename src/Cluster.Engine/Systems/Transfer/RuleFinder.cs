using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Search.Forests;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>A rule with the forms of its units, and all its features but those of its context.</summary>
internal sealed record Realised(TransferRule Rule, Output[] Words, float[] Features, float Estimate);

/// <summary>Finds the rules for a snippet, inflects and weighs them, and keeps them until there are many. One thread owns it.</summary>
internal sealed class RuleFinder(TransferSystem system, RuleMaker maker)
{
    private const int Capacity = 1 << 13;
    private const int MostRules = 15;

    // The log probability of a form that the inflector makes, beside those of the forms that were seen.
    private const float Inflected = -2;

    private readonly Dictionary<(long, long, string), Realised[]> _known = [];
    private readonly Dictionary<int, string> _names = [];
    private int _generation;

    public string NameOf(int id) =>
        _names.TryGetValue(id, out string? name) ? name : _names[id] = system.Names[id].ToString();

    /// <summary>The natural log of the chance of a predicate under a parent and a grandparent, either of which may be -1 for not known.</summary>
    public float PredicateScore(int grandparent, int parent, int predicate)
    {
        (NgramTrie model, uint state) = (system.PredicateModel, NgramTrie.EmptyContext);
        _ = model.Score(
            ref state,
            grandparent >= 0 ? [grandparent, parent]
                : parent >= 0 ? [parent]
                : []
        );
        return NgramTrie.Ln10 * model.Score(ref state, model.Known(predicate));
    }

    /// <summary>The function that a unit gets where no rule says: the commonest for its kind, or by default its own.</summary>
    public string FunctionOf(Unit unit) =>
        Read(
            system.Rules.Find([
                TransferRule.ByFunction,
                system.Names.Find(unit.Function),
                system.Names.Find(unit.Word.Tag),
            ])
        )
            is [{ Arguments: [var mapping] }]
            ? NameOf(mapping.To)
            : unit.Function;

    /// <summary>The rules for a snippet, best first.</summary>
    public Realised[] Find(FStructure source, int[] snippet, int[] predicates, int[] forms)
    {
        if (_generation != maker.Generation || _known.Count > Capacity)
        {
            _generation = maker.Generation;
            _known.Clear();
        }

        (long exact, long general) = (
            system.Rules.Find(TransferRule.Key(TransferRule.ByForms, source, snippet, forms)),
            system.Rules.Find(TransferRule.Key(TransferRule.ByPredicates, source, snippet, predicates))
        );
        string features = exact == 0 && snippet.Length == 1 ? source[snippet[0]].Word.Features : "";
        if ((exact | general) == 0 || _known.TryGetValue((exact, general, features), out _))
        {
            return (exact | general) == 0 ? [] : _known[(exact, general, features)];
        }

        List<TransferRule> rules = [.. Read(exact), .. Read(general)];
        IEnumerable<Realised> generated = rules
            .Where(rule => features.Length > 1 && rule.Units.Length == 1)
            .Take(3)
            .Select(rule => Inflect(rule, features))
            .OfType<Realised>();
        return _known[(exact, general, features)] = [
            .. rules
                .DistinctBy(rule => rule.Spelling)
                .Select(rule => Realise(rule, null))
                .Concat(generated)
                .OrderByDescending(rule => rule.Estimate)
                .Take(MostRules),
        ];
    }

    private List<TransferRule> Read(long offset)
    {
        List<TransferRule> rules = [];
        for (int left = offset == 0 ? 0 : system.Rules.Open(ref offset); left > 0; left--)
        {
            rules.Add(TransferRule.Read(system.Rules.Read(ref offset)));
        }

        return rules;
    }

    /// <summary>For a source form that the corpus lacks, the target's form with the same number, tense and degree.</summary>
    private Realised? Inflect(TransferRule rule, string features)
    {
        string form = system.Inflector.Inflect(NameOf(rule.Units[0].Predicate), NameOf(rule.Units[0].Tag), features);
        float[] scores = [.. rule.Scores];
        scores[TransferRule.FormScore] = scores[2] + Inflected;
        return system.TargetSide.Tokenize(form) is [_, ..] tokens
            ? Realise(rule with { Scores = scores }, tokens)
            : null;
    }

    private Realised Realise(TransferRule rule, string[]? spelling)
    {
        float[] features = maker.NewFeatures();
        rule.Scores.CopyTo(features, TransferFeatures.Table);
        (features[RuleFeatures.RulePenalty], features[TransferFeatures.Predicates]) = (1, rule.Units.Length);
        var words = new Output[rule.Units.Length];
        foreach ((int place, TargetUnit unit) in rule.Units.Index())
        {
            int[] sources =
            [
                .. Enumerable
                    .Range(0, AlignedStructures.MostSourceUnits)
                    .Where(source => ((unit.Sources >> source) & 1) != 0),
            ];
            words[place] = spelling is null
                ? maker.Words(unit.Tokens, Array.ConvertAll(unit.Tokens, _ => sources))
                : maker.Words(spelling, sources);
            features[RuleFeatures.WordPenalty] -= words[place].Words.Length;
            TargetUnit? parent = unit.Parent < 0 ? null : rule.Units[unit.Parent];
            features[RuleFeatures.Own] +=
                place == rule.Top
                    ? 0
                    : PredicateScore(
                        parent?.Parent >= 0 ? rule.Units[parent.Parent].Predicate : -1,
                        parent?.Predicate ?? -1,
                        unit.Predicate
                    );
        }

        return new Realised(
            rule,
            words,
            features,
            maker.Weigh(features) + maker.Words([.. words.SelectMany(word => word.Words)], []).Estimate
        );
    }
}
