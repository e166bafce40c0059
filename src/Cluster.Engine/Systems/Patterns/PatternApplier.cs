using Cluster.Engine.Search.Forests;
using Cluster.Engine.Systems.Patterns.Notation;

namespace Cluster.Engine.Systems.Patterns;

/// <summary>
/// What a written pattern makes of a span: a constituent, which has no node yet, and one use for that node.
/// </summary>
internal readonly record struct AppliedPattern(Constituent Constituent, RuleUse Use);

/// <summary>
/// Applies a written pattern whose source has been matched completely. It checks that the fillers agree with each other
/// in both languages, passes the head's word and features up to the new constituent, and adds up the preferences.
/// </summary>
internal sealed class PatternApplier(Declarations declarations, RuleStore rules, TargetForms targetForms)
{
    /// <summary>Returns null if the fillers disagree.</summary>
    public AppliedPattern? Apply(DottedPattern arc, SourceWords sentence)
    {
        Pattern pattern = arc.Pattern;
        Filled[] nonterminals = FilledNonterminals(arc);
        if (!AgreeInSource(nonterminals) || !AgreeInTarget(nonterminals))
        {
            return null;
        }

        // If the pattern's own head word matched another form of itself, its translation must be inflected too.
        int headToken = HeadTokenOf(arc);
        int[] places = arc.Places;
        bool inflectsHead = false;
        if (
            pattern.Source.HeadWord is { } sourceLemma
            && pattern.Target.HeadWord is { } targetLemma
            && !WordForms.Same(sourceLemma, sentence.Tokens[headToken])
        )
        {
            inflectsHead = true;
            places = [.. places];
            places[pattern.Source.HeadPlace] = targetForms.NodeOf(headToken, targetLemma, pattern.Source.Symbol.IsVerb);
        }

        Category source = Inherit(pattern.Source, SourceHeadOf(arc));
        Category target = Inherit(pattern.Target, TargetHeadOf(arc));
        bool isFitted = Array.Exists(nonterminals, nonterminal => nonterminal.Filler.IsFitted);
        Rule rule = rules.Written(pattern, inflectsHead);
        var use = new WrittenUse(rule, places, PreferenceOf(arc.Entry, nonterminals), pattern, arc.Fillers);
        return new AppliedPattern(new Constituent(source, target, headToken, isFitted), use);
    }

    private static Filled[] FilledNonterminals(DottedPattern arc)
    {
        List<Filled> nonterminals = [];
        for (int place = 0; place < arc.Fillers.Length; place++)
        {
            if (arc.Fillers[place] is { } filler)
            {
                nonterminals.Add(new Filled(arc.Pattern.Source.Elements[place], arc.Pattern.PartnerOf(place), filler));
            }
        }

        return [.. nonterminals];
    }

    private static int HeadTokenOf(DottedPattern arc)
    {
        Side source = arc.Pattern.Source;
        if (!source.HasHead)
        {
            return Constituent.NoHead;
        }

        return arc.Fillers[source.HeadPlace] is { } filler ? filler.HeadToken : arc.Places[source.HeadPlace];
    }

    /// <summary>The category of the source rule's head, if that is a nonterminal.</summary>
    private static Category? SourceHeadOf(DottedPattern arc)
    {
        Side source = arc.Pattern.Source;
        return source.HasHead ? arc.Fillers[source.HeadPlace]?.Source : null;
    }

    /// <summary>The category of the target rule's head, if that is a nonterminal.</summary>
    private static Category? TargetHeadOf(DottedPattern arc)
    {
        Side target = arc.Pattern.Target;
        bool headIsNonterminal = target.HasHead && target.HeadWord is null;
        return headIsNonterminal ? arc.Fillers[arc.Pattern.SourcePlaceOf(target.HeadPlace)]?.Target : null;
    }

    private static float PreferenceOf(PatternEntry entry, Filled[] nonterminals)
    {
        Pattern pattern = entry.Pattern;
        if (pattern.IsLearned)
        {
            return -pattern.Weight;
        }

        // An outranked pattern still applies, but costs as much as one more pattern in the derivation would.
        float weight = pattern.Weight + (entry.IsOutranked ? Pattern.DefaultWeight : 0);
        int words = pattern.Source.Elements.Length - nonterminals.Length;
        float fromFillers = nonterminals.Sum(nonterminal => nonterminal.Filler.Preference);
        return (Preferences.UserWordGain * words) - (Preferences.PatternCost * weight) + fromFillers;
    }

    private bool AgreeInSource(Filled[] nonterminals) =>
        Array.FindAll(nonterminals, nonterminal => nonterminal.Source.Aggregate is not null) is not [var one, var other]
        || declarations.Agree(one.Source.Aggregate!, one.Filler.Source.Features, other.Filler.Source.Features);

    private bool AgreeInTarget(Filled[] nonterminals) =>
        Array.FindAll(nonterminals, nonterminal => nonterminal.Target.Aggregate is not null) is not [var one, var other]
        || declarations.Agree(one.Target.Aggregate!, one.Filler.Target.Features, other.Filler.Target.Features);

    /// <summary>The category that a rule makes. What its left side states overrides what its head passes up.</summary>
    private Category Inherit(Side side, Category? head)
    {
        ulong inheritedFeatures = (head?.Features ?? 0) & ~declarations.LocalFeatures;
        return new Category(
            side.Symbol.Text,
            Head: head?.Head ?? side.HeadWord,
            Lemma: side.Symbol.Head ?? head?.Lemma,
            Features: side.Symbol.Features.ApplyTo(inheritedFeatures)
        );
    }

    /// <summary>A source nonterminal, its partner in the target, and the constituent that fills both.</summary>
    private readonly record struct Filled(Element Source, Element Target, Constituent Filler);
}
