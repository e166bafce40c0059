using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Search.Forests;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// Looks up the transfer rules for snippets of the source, gives them words and scores them. A snippet is looked up
/// both by its exact forms and by its predicates. For a single word in a form that the corpus lacks, the best rules are
/// also inflected to match it. Results are cached until there are many or the weights change. One thread owns it.
/// </summary>
internal sealed class RuleFinder(TransferSystem system, RuleMaker maker)
{
    private const int MostCachedSnippets = 1 << 13;
    private const int MostRulesPerSnippet = 15;
    private const int MostInflectedRules = 3;

    /// <summary>
    /// The log probability that a form which the inflector makes is right, given that its predicate is.
    /// </summary>
    private const float InflectedFormLogProb = -2;

    /// <summary>The offset that the table gives for a key that it lacks.</summary>
    private const long NotFound = 0;

    private readonly Dictionary<Lookup, RealisedRule[]> _cache = [];
    private readonly Dictionary<int, string> _nameOfId = [];
    private int _generation;

    /// <summary>The text of a predicate, function or tag.</summary>
    public string NameOf(int id)
    {
        if (!_nameOfId.TryGetValue(id, out string? name))
        {
            name = system.Names[id].ToString();
            _nameOfId.Add(id, name);
        }

        return name;
    }

    /// <summary>
    /// The natural log probability of a target predicate, given as much as is known of the two above it.
    /// </summary>
    public float PredicateLogProb(PredicateContext context, int predicate)
    {
        NgramTrie model = system.PredicateModel;
        uint state = NgramTrie.EmptyContext;
        if (context.Grandparent != PredicateContext.NotKnown)
        {
            _ = model.Score(ref state, [context.Grandparent, context.Parent]);
        }
        else if (context.Parent != PredicateContext.NotKnown)
        {
            _ = model.Score(ref state, [context.Parent]);
        }

        return NgramTrie.Ln10 * model.Score(ref state, model.KnownOrUnknown(predicate));
    }

    /// <summary>
    /// The function that a source unit gets in the target where no rule says: one of the
    /// <see cref="DefaultFunctions"/>, or else the one that it has. The rule table stores each default as a rule whose
    /// only argument maps the function.
    /// </summary>
    public string DefaultFunctionOf(Unit unit)
    {
        int[] key = RuleKeys.ByFunction(system.Names.Find(unit.Function), system.Names.Find(unit.Word.Tag));
        List<TransferRule> rules = ReadRules(system.Rules.Find(key));
        return rules is [{ Arguments: [var mapping] }] ? NameOf(mapping.To) : unit.Function;
    }

    /// <summary>The rules for a snippet, best first.</summary>
    /// <param name="source">The sentence's f-structure.</param>
    /// <param name="snippet">Some of its units.</param>
    /// <param name="predicates">The id of each of the sentence's predicates.</param>
    /// <param name="forms">The id of each of the sentence's forms.</param>
    public RealisedRule[] Find(FStructure source, int[] snippet, int[] predicates, int[] forms)
    {
        if (_generation != maker.Generation || _cache.Count > MostCachedSnippets)
        {
            _generation = maker.Generation;
            _cache.Clear();
        }

        long byForms = system.Rules.Find(RuleKeys.ByForms(source, snippet, forms));
        long byPredicates = system.Rules.Find(RuleKeys.ByPredicates(source, snippet, predicates));
        if (byForms == NotFound && byPredicates == NotFound)
        {
            return [];
        }

        bool isUnseenForm = byForms == NotFound && snippet.Length == 1;
        var lookup = new Lookup(byForms, byPredicates, isUnseenForm ? source[snippet[0]].Word.Features : "");
        if (!_cache.TryGetValue(lookup, out RealisedRule[]? rules))
        {
            rules = RealiseBest(lookup);
            _cache.Add(lookup, rules);
        }

        return rules;
    }

    private RealisedRule[] RealiseBest(Lookup lookup)
    {
        // Where both keys give the same words, the rule for the exact forms comes first and is kept.
        List<TransferRule> stored = [.. ReadRules(lookup.ByForms), .. ReadRules(lookup.ByPredicates)];
        List<RealisedRule> realised = [.. stored.DistinctBy(rule => rule.Spelling).Select(rule => Realise(rule))];

        // It is empty if no inflection is needed, and a mark of one character if the word has no features.
        bool hasMorphology = lookup.Morphology.Length > Word.None.Length;
        if (hasMorphology)
        {
            foreach (TransferRule rule in stored.Where(rule => rule.Units.Length == 1).Take(MostInflectedRules))
            {
                if (Inflect(rule, lookup.Morphology) is { } inflected)
                {
                    realised.Add(inflected);
                }
            }
        }

        return [.. realised.OrderByDescending(rule => rule.Estimate).Take(MostRulesPerSnippet)];
    }

    private List<TransferRule> ReadRules(long offset)
    {
        List<TransferRule> rules = [];
        int count = offset == NotFound ? 0 : system.Rules.OpenEntry(ref offset);
        for (int i = 0; i < count; i++)
        {
            rules.Add(TransferRule.Decode(system.Rules.Read(ref offset)));
        }

        return rules;
    }

    /// <summary>Gives a rule of one unit the target form that has the source word's number, tense and degree.</summary>
    private RealisedRule? Inflect(TransferRule rule, string morphology)
    {
        TargetUnit unit = rule.Units[0];
        string form = system.Inflector.Inflect(NameOf(unit.Predicate), NameOf(unit.Tag), morphology);
        string[] tokens = system.TargetSide.Tokenize(form);
        if (tokens.Length == 0)
        {
            return null;
        }

        float[] scores = [.. rule.Scores];
        scores[RuleScores.Form] = scores[RuleScores.Direct] + InflectedFormLogProb;
        return Realise(rule with { Scores = scores }, tokens);
    }

    /// <summary>Scores a rule with the words that it was seen with, or with an inflected form in their place.</summary>
    private RealisedRule Realise(TransferRule rule, string[]? inflectedForm = null)
    {
        float[] features = maker.NewFeatures();
        rule.Scores.CopyTo(features, TransferFeatures.Table);
        features[RuleFeatures.RulePenalty] = 1;
        features[TransferFeatures.Predicates] = rule.Units.Length;

        var words = new RuleOutput[rule.Units.Length];
        foreach ((int index, TargetUnit unit) in rule.Units.Index())
        {
            words[index] = WordsOf(unit, inflectedForm);
            features[RuleFeatures.WordPenalty] -= words[index].Words.Length;

            // The top predicate is scored in the chart, where its parent is known.
            if (index != rule.Top)
            {
                features[TransferFeatures.PredicateModel] += PredicateLogProb(
                    rule.ContextUnder(unit.Parent),
                    unit.Predicate
                );
            }
        }

        // The words are joined only to get the language model's estimate of them, which needs no links.
        RuleOutput allWords = maker.Words(words.SelectMany(output => output.Words).ToArray(), sources: []);
        return new RealisedRule(rule, words, features, maker.Weigh(features) + allWords.Estimate);
    }

    /// <summary>
    /// A unit's stored tokens or else the inflected form, each linked to all the unit's source units.
    /// </summary>
    private RuleOutput WordsOf(TargetUnit unit, string[]? inflectedForm)
    {
        int[] sources = [.. Enumerable.Range(0, RuleExtractor.MostSourceUnits).Where(unit.IsLinkedTo)];
        if (inflectedForm is not null)
        {
            return maker.Words(inflectedForm, sources);
        }

        return maker.Words(unit.Tokens, Array.ConvertAll(unit.Tokens, _ => sources));
    }

    /// <summary>
    /// All that decides a snippet's rules: the table's offsets for its two keys, and the morphological features to
    /// inflect for, which are empty if the snippet needs no inflection.
    /// </summary>
    private readonly record struct Lookup(long ByForms, long ByPredicates, string Morphology);
}
