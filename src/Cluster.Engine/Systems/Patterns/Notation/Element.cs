namespace Cluster.Engine.Systems.Patterns.Notation;

/// <summary>
/// A word or a nonterminal in a pattern. A nonterminal is written in full as <c>head:SYMBOL:index:features</c>, as in
/// <c>miss:V:2:+FIN</c>.
/// </summary>
/// <param name="Text">The word as a model's token, or the nonterminal's symbol.</param>
/// <param name="IsWord">Whether it is a terminal.</param>
internal sealed record Element(string Text, bool IsWord)
{
    public const int NoIndex = 0;

    /// <summary>
    /// The link constraint: a nonterminal is translated by the one with the same index in the other language. An
    /// element that has the index of its rule's left side is also the head of that rule.
    /// </summary>
    public int Index { get; init; }

    /// <summary>
    /// The head constraint: the nonterminal's head word must be a form of this word. On a rule's left side it is no
    /// constraint, but states the base form of the rule's head.
    /// </summary>
    public string? Head { get; init; }

    /// <summary>The <see cref="Features"/> as they were written, such as <c>+FIN-3SG</c>.</summary>
    public string FeatureText { get; init; } = "";

    public FeatureSpec Features { get; init; }

    /// <summary>
    /// An aggregate specifier, such as <c>*AGRS</c>, which names one half of an <see cref="Agreement"/>.
    /// </summary>
    public string? Aggregate { get; init; }

    /// <summary>Whether it is a verb or a verb phrase.</summary>
    public bool IsVerb => !IsWord && Text[0] == 'V';

    /// <summary>Whether it is a nonterminal that stands for one word, as V and ADJ do and NP does not.</summary>
    public bool IsLexical =>
        !IsWord && Text is not (Pattern.AnySymbol or Pattern.SentenceSymbol) && !Text.EndsWith('P');

    public static Element Word(string token) => new(token, IsWord: true);

    public static Element Nonterminal(string symbol) => new(symbol, IsWord: false);
}
