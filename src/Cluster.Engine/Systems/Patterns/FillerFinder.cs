using Cluster.Engine.Search.Forests;
using Cluster.Engine.Systems.Patterns.Notation;

namespace Cluster.Engine.Systems.Patterns;

/// <summary>
/// Finds the fillers of a written pattern's nonterminal: the constituents over a span that meet its head and feature
/// constraints, and those of its partner in the target.
/// <para>
/// The paper assumes a whole grammar, in which other patterns derive every filler. Here a single pattern must work
/// with no grammar around it. So where written patterns have made nothing with the wanted symbol over a span, a filler
/// is improvised from whatever translations the chart has for it.
/// </para>
/// </summary>
/// <param name="system">The model.</param>
/// <param name="builder">Takes the nodes of improvised fillers.</param>
/// <param name="targetForms">Inflects the heads that patterns ask for in the target.</param>
/// <param name="sequences">For each finished span, the node of all its translations.</param>
internal sealed class FillerFinder(
    PatternSystem system,
    ForestBuilder builder,
    TargetForms targetForms,
    SpanNodes sequences
)
{
    private SourceWords _sentence = null!;

    public void StartSentence(SourceWords sentence) => _sentence = sentence;

    /// <summary>The fillers over a span for the nonterminal at a place of a pattern's source.</summary>
    /// <param name="pattern">The pattern.</param>
    /// <param name="place">The nonterminal's place.</param>
    /// <param name="derived">The constituents that written patterns have made of the span.</param>
    /// <param name="start">The span's first position.</param>
    /// <param name="end">The position after its last.</param>
    public List<Constituent> Find(Pattern pattern, int place, List<Constituent> derived, int start, int end)
    {
        Element source = pattern.Source.Elements[place];
        Element target = pattern.PartnerOf(place);
        List<Constituent> fillers = [];
        bool symbolWasDerived = false;
        foreach (Constituent candidate in derived)
        {
            if (!AcceptsSymbol(pattern, source, candidate.Source.Symbol))
            {
                continue;
            }

            symbolWasDerived |= candidate.Source.Symbol != Pattern.AnySymbol;
            if (MeetsHardConstraints(candidate, source, target))
            {
                fillers.Add(WeighHeads(candidate, source, target, isOneWord: end == start + 1));
            }
        }

        // An improvised filler has no features, so it cannot serve where one must be set.
        bool needsFeatures = (source.Features.Plus | target.Features.Plus) != 0;
        if (!needsFeatures && !symbolWasDerived && Improvise(pattern, source, target, start, end) is { } improvised)
        {
            fillers.Add(improvised);
        }

        return fillers;
    }

    /// <summary>
    /// A constituent with the symbol X may stand for any symbol, except in a unary pattern. A learned pattern ignores
    /// constituents, and takes only improvised fillers.
    /// </summary>
    private static bool AcceptsSymbol(Pattern pattern, Element nonterminal, string symbol) =>
        !pattern.IsLearned && (symbol == nonterminal.Text || (symbol == Pattern.AnySymbol && !pattern.IsUnary));

    private static float SpanPreference(bool isConfirmed, int length) =>
        isConfirmed ? Preferences.ConfirmedSpanGain : Preferences.WildcardWordGain * length;

    /// <summary>
    /// Checks every constraint except that on the target's head, which a filler may violate at a cost.
    /// </summary>
    private bool MeetsHardConstraints(Constituent candidate, Element source, Element target) =>
        source.Features.Admits(candidate.Source.Features)
        && target.Features.Admits(candidate.Target.Features)
        && (candidate.Target.Symbol == target.Text || candidate.Target.Symbol == Pattern.AnySymbol)
        && (source.Head is null || HasSourceHead(candidate, source.Head, source.IsVerb));

    private bool HasSourceHead(Constituent candidate, string lemma, bool isVerb) =>
        WordForms.Same(candidate.Source.Lemma ?? "", lemma)
        || (candidate.HasHead && _sentence.IsForm(candidate.HeadToken, lemma, isVerb));

    /// <summary>
    /// Gives a filler the preference that its heads earn. If its translation has the wrong head, a single word is
    /// translated again with the right one, and a longer phrase pays for the violation.
    /// </summary>
    private Constituent WeighHeads(Constituent filler, Element source, Element target, bool isOneWord)
    {
        float preference = source.Head is null ? 0 : Preferences.HeadConstraintGain;
        if (target.Head is not { } lemma || targetForms.HasHead(filler.Target, lemma, target.IsVerb))
        {
            return filler with { Preference = preference };
        }

        if (!isOneWord || !filler.HasHead)
        {
            return filler with { Preference = preference - Preferences.WrongHeadCost };
        }

        // The new node replaces that of a one-word pattern, so it is given what such a pattern would have earned.
        return filler with
        {
            Node = targetForms.NodeOf(filler.HeadToken, lemma, target.IsVerb, filler.Target.Features),
            Target = filler.Target with { Head = lemma, Lemma = lemma },
            Preference =
                preference + Preferences.UserWordGain - Preferences.PatternCost - Preferences.GeneratedFormCost,
        };
    }

    private Constituent? Improvise(Pattern pattern, Element source, Element target, int start, int end)
    {
        if (source.Head is not null || target.Head is not null)
        {
            return ImproviseAroundHead(pattern, source, target, start, end);
        }

        // A unary pattern is applied before its span has a sequence, so there is nothing yet to improvise from.
        return pattern.IsUnary ? null : ImproviseWithoutHead(pattern, source, start, end);
    }

    /// <summary>Lets any translation of a span fill a nonterminal, if the span is plausible for its symbol.</summary>
    private Constituent? ImproviseWithoutHead(Pattern pattern, Element source, int start, int end)
    {
        float preference = 0;
        if (source.Text != Pattern.AnySymbol)
        {
            // Without the analyser's word for it, only a pattern that is tied to certain words may guess.
            bool isConfirmed = _sentence.Confirms(source.Text, start, end);
            if (!isConfirmed && !(pattern.IsAnchored && CouldBe(source, start, end)))
            {
                return null;
            }

            preference = SpanPreference(isConfirmed, end - start);
        }

        var category = new Category(source.Text);
        bool isFitted = !pattern.IsLearned && !system.HasInducedPatterns;
        return new Constituent(category, category, Constituent.NoHead, isFitted)
        {
            Node = sequences[start, end],
            Preference = preference,
        };
    }

    /// <summary>A symbol for one word takes one token, except in a script whose words have several.</summary>
    private bool CouldBe(Element nonterminal, int start, int end) =>
        _sentence.IsPhraselike(start, end)
        && (!nonterminal.IsLexical || end == start + 1 || system.SourceSide.Language.IsUnspaced);

    /// <summary>
    /// Takes the first word of a verb or prepositional phrase for its head, and the last word of any other. The head is
    /// translated as a form of the target's head, and the other words are translated freely beside it.
    /// </summary>
    private Constituent? ImproviseAroundHead(Pattern pattern, Element source, Element target, int start, int end)
    {
        int head = source.IsVerb || source.Text == "PP" ? start : end - 1;
        bool isOneWord = end == start + 1;
        if (!isOneWord && (source.IsLexical || !_sentence.IsPhraselike(start, end)))
        {
            return null;
        }

        bool headFits = source.Head is null ? pattern.IsAnchored : _sentence.IsForm(head, source.Head, source.IsVerb);
        if (!headFits)
        {
            return null;
        }

        int node = TranslateHead(pattern, target, head);
        if (!isOneWord && node != Forest.None)
        {
            node = JoinToOtherWords(source.Text, node, headIsFirst: head == start, start, end);
        }

        if (node == Forest.None)
        {
            return null;
        }

        bool isConfirmed = !isOneWord && _sentence.Confirms(source.Text, start, end);
        bool isFitted = !isOneWord && !system.HasInducedPatterns;
        var sourceCategory = new Category(source.Text, Lemma: source.Head);
        var targetCategory = new Category(target.Text, Head: target.Head, Lemma: target.Head);
        return new Constituent(sourceCategory, targetCategory, head, isFitted)
        {
            Node = node,
            Preference =
                Preferences.UserWordGain - Preferences.GeneratedFormCost + SpanPreference(isConfirmed, end - start),
        };
    }

    private int TranslateHead(Pattern pattern, Element target, int position)
    {
        if (target.Head is not null)
        {
            return targetForms.NodeOf(position, target.Head, target.IsVerb);
        }

        return pattern.IsUnary ? Forest.None : sequences[position, position + 1];
    }

    /// <summary>
    /// Makes the node of a head and the rest of its span in source order, if the rest has translations.
    /// </summary>
    private int JoinToOtherWords(string symbol, int headNode, bool headIsFirst, int start, int end)
    {
        int restNode = headIsFirst ? sequences[start + 1, end] : sequences[start, end - 1];
        if (restNode == Forest.None)
        {
            return Forest.None;
        }

        var inOrder = new Rule(symbol, [RuleOutput.Of(0), RuleOutput.Of(1)], [], 0);
        int[] children = headIsFirst ? [headNode, restNode] : [restNode, headNode];
        return builder.Add(start, end, [new RuleUse(inOrder, children)]);
    }
}
