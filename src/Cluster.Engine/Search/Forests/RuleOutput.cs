namespace Cluster.Engine.Search.Forests;

/// <summary>
/// A stretch of the target side of a <see cref="Rule"/>. It is either target words, or a slot for the translation of
/// one element of the rule's source side. An element is a word or a nonterminal, and is known by its index in the rule.
/// </summary>
/// <param name="Slot">The index of the element whose translation goes here, or <see cref="NoSlot"/> for words.</param>
/// <param name="Words">The ids of the words. One that the target vocabulary lacks is negative.</param>
/// <param name="Sources">For each word, the indexes of the elements that it is linked to.</param>
internal sealed record RuleOutput(int Slot, int[] Words, int[][] Sources)
{
    public const int NoSlot = -1;

    public bool IsWords => Slot < 0;

    /// <summary>The words as text, or null if the target vocabulary spells them.</summary>
    public string[]? Spelling { get; init; }

    /// <summary>The weighted language model score of the words with no context.</summary>
    public float Estimate { get; init; }

    /// <summary>A slot for the translation of the source element with this index.</summary>
    public static RuleOutput Of(int slot) => new(slot, [], []);
}
