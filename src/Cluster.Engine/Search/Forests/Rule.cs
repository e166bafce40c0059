namespace Cluster.Engine.Search.Forests;

/// <summary>
/// A way to make a translation from target words and smaller translations, as the pattern, chunk and transfer systems
/// all have. It holds only the target side; a <see cref="RuleUse"/> applies it to some part of a sentence.
/// </summary>
/// <param name="Label">What its node is called in a tree. A rule with an empty label is left out of trees.</param>
/// <param name="Outputs">Its target side, in order.</param>
/// <param name="Features">Its unweighted features. The array may stop early, and the rest are then 0.</param>
/// <param name="Score">Its weighted features, apart from the language model.</param>
internal sealed record Rule(string Label, RuleOutput[] Outputs, float[] Features, float Score)
{
    /// <summary>Passes one translation on as it is.</summary>
    public static Rule Identity { get; } = new("", [RuleOutput.Of(0)], [], 0);

    /// <summary>Its score, plus the language model's estimates for its words.</summary>
    public float Estimate { get; } = Score + Outputs.Sum(output => output.Estimate);

    /// <summary>Whether it copies one source token untranslated.</summary>
    public bool IsCopy { get; init; }

    /// <summary>
    /// Whether it completes a parse of the whole sentence, as opposed to one fitted together from fragments.
    /// </summary>
    public bool IsFullParse { get; init; }
}
