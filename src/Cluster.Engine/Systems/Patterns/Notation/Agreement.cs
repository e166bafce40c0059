namespace Cluster.Engine.Systems.Patterns.Notation;

/// <summary>
/// A pair of Takeda's aggregate unification specifiers, as declared by <c>*A *B = +SG +3SG | +PL -3SG</c>. Two
/// nonterminals that carry the specifiers agree if their features fit one of the combinations.
/// </summary>
/// <param name="First">The first specifier, with its asterisk.</param>
/// <param name="Second">The second specifier.</param>
/// <param name="Combinations">The ways to agree.</param>
internal sealed record Agreement(string First, string Second, Agreement.Combination[] Combinations)
{
    /// <summary>Whether phrases with these features agree. A phrase with no features agrees with anything.</summary>
    public bool Holds(ulong firstFeatures, ulong secondFeatures) =>
        Combinations.Any(combination =>
            Fits(firstFeatures, combination.First) && Fits(secondFeatures, combination.Second)
        );

    private static bool Fits(ulong features, FeatureSpec constraint) => features == 0 || constraint.Admits(features);

    /// <summary>The features that each of the two specifiers asks for in one way to agree.</summary>
    internal readonly record struct Combination(FeatureSpec First, FeatureSpec Second);
}
