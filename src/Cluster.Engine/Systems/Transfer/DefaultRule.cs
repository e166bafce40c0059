using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Search;
using Cluster.Engine.Search.Forests;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// The rule for a source unit that no learned rule translates on its own, so that every sentence has a translation. As
/// in the paper, it transfers the predicate as itself. A plural noun gets the target language's default plural, and any
/// other word is copied. One serves one sentence.
/// </summary>
internal sealed class DefaultRule(TransferSystem system, RuleSearch search, string[] tokens, SearchRequest request)
{
    private const string Noun = "NOUN";
    private const string Plural = "Number=Plur";
    private const string InflectedLabel = "inflected";

    private static readonly Rule Concatenation = new(
        Label: "",
        [RuleOutput.Of(0), RuleOutput.Of(1)],
        Features: [],
        Score: 0
    );

    /// <summary>
    /// Applies the rule to a unit, whose predicate has the given id, and adds the unit's word to the forest.
    /// </summary>
    public RuleMatch Match(FStructure source, int unit, int predicate)
    {
        Word word = source[unit].Word;
        string? plural = TargetPlural(word);
        int wordNode = plural is null ? AddCopy(word) : AddInflected(word, plural);

        float[] features = search.Maker.NewFeatures();
        features[RuleFeatures.RulePenalty] = 1;
        features[TransferFeatures.Predicates] = 1;
        features[TransferFeatures.Defaults] = 1;

        // The function of a rule's top unit is never read, so any id will do. The unit's words are a slot for the node.
        int tag = system.Names.Find(word.Tag);
        var same = new TargetUnit(predicate, Function: predicate, tag, TargetUnit.NoParent, Sources: 1, Tokens: []);
        var rule = new TransferRule([same], Arguments: [], Scores: []);
        var realised = new RealisedRule(rule, Words: [RuleOutput.Of(0)], features, Estimate: 0);
        return new RuleMatch(realised, [unit], source.Children[unit], Estimate: 0) { WordNode = wordNode };
    }

    /// <summary>
    /// Whether a word is one token of letters, with no capital after the first, as an acronym would have.
    /// </summary>
    private static bool IsOrdinary(Word word) =>
        word.End == word.Start + 1 && word.Form.All(char.IsLetter) && !Casing.HasUpper(word.Form.AsSpan(1));

    /// <summary>For an ordinary plural noun, its lemma with the target's plural ending. Otherwise null.</summary>
    private string? TargetPlural(Word word)
    {
        bool isPluralNoun = word.Tag == Noun && word.Features.Contains(Plural, StringComparison.Ordinal);
        if (!isPluralNoun || word.Lemma == word.Form || !IsOrdinary(word))
        {
            return null;
        }

        string plural = system.Inflector.Inflect(word.Lemma, Noun, Plural);
        return plural == word.Lemma ? null : plural;
    }

    private int AddInflected(Word word, string form)
    {
        float[] features = search.Maker.NewFeatures();
        features[RuleFeatures.Unknown] = 1;
        Rule rule = search.Maker.Make(InflectedLabel, [search.Maker.Words([form], sources: [0])], features);
        return search.Builder.Add(word.Start, word.End, [new RuleUse(rule, [word.Start])]);
    }

    /// <summary>
    /// A rule copies only one token, so the copies of a longer word's tokens are joined from the left.
    /// </summary>
    private int AddCopy(Word word)
    {
        int node = AddCopy(word.Start);
        for (int position = word.Start + 1; position < word.End; position++)
        {
            int next = AddCopy(position);
            node = search.Builder.Add(word.Start, position + 1, [new RuleUse(Concatenation, [node, next])]);
        }

        return node;
    }

    private int AddCopy(int position)
    {
        RuleUse copy = search.Maker.Copy(tokens, position, request, unknown: tokens[position] != Placeholder.Token);
        return search.Builder.Add(position, position + 1, [copy]);
    }
}
