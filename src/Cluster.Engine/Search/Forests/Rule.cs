namespace Cluster.Engine.Search.Forests;

/// <summary>The features that every system with rules has, at the start of its vector. Logarithms are natural.</summary>
internal static class RuleFeatures
{
    public const int LanguageModel = 0;
    public const int WordPenalty = 1;
    public const int RulePenalty = 2;
    public const int Unknown = 3;

    /// <summary>A feature of the system's choosing, whose value can differ between uses of one rule.</summary>
    public const int Own = 4;
}

/// <summary>A stretch of a rule's target: the translation of one source element, or words.</summary>
/// <param name="Slot">The place of that source element, or -1 for words.</param>
/// <param name="Words">Their ids. One that the target vocabulary lacks is negative.</param>
/// <param name="Sources">For each word, the source elements that it is linked to.</param>
internal sealed record Output(int Slot, int[] Words, int[][] Sources)
{
    /// <summary>Null if the target vocabulary spells the words.</summary>
    public string[]? Spelling { get; init; }

    /// <summary>The weighted language model score with no context.</summary>
    public float Estimate { get; init; }

    public static Output Of(int slot) => new(slot, [], []);
}

/// <summary>A way to make a translation from words and smaller translations. One with no label is left out of trees, and may have few <paramref name="Features"/>.</summary>
internal sealed record Rule(string Label, Output[] Outputs, float[] Features, float Score)
{
    public float Estimate { get; } = Score + Outputs.Sum(output => output.Estimate);

    /// <summary>Passes one translation on as it is.</summary>
    public static Rule Identity { get; } = new("", [Output.Of(0)], [], 0);

    public bool IsCopy { get; init; }

    /// <summary>Whether it ends a derivation that is not fitted.</summary>
    public bool IsFullParse { get; init; }
}

/// <summary>A rule on some tokens. For each source element, <paramref name="Places"/> has a word's position, or a nonterminal's node.</summary>
internal record Use(Rule Rule, int[] Places, float Own = 0);
