namespace Cluster.Engine.Search.Forests;

/// <summary>How hard a forest is searched. The user gives only the beam, and the two margins follow from it.</summary>
/// <param name="Beam">The most translations that are tried at one node.</param>
/// <param name="EdgeMargin">
/// The margin for edges: how far one may score below the best derivation, before the language model has seen any join.
/// </param>
/// <param name="HypothesisMargin">The margin for hypotheses: how far one may score below the best of its node.</param>
internal readonly record struct ForestPruning(int Beam, float EdgeMargin, float HypothesisMargin)
{
    // Each margin has a base, and grows with each doubling of the beam. The values were chosen on dev sets.
    private const float BaseEdgeMargin = 1;
    private const float EdgeMarginPerDoubling = 1;
    private const float BaseHypothesisMargin = 0.5f;
    private const float HypothesisMarginPerDoubling = 0.6f;

    /// <summary>The limits for a beam.</summary>
    /// <param name="beam">The most translations to try at one node.</param>
    /// <param name="scale">
    /// The summed sizes of the weights of the main log probabilities. Margins are multiples of it, so that multiplying
    /// all the weights by one number does not change the search.
    /// </param>
    public static ForestPruning For(int beam, float scale)
    {
        if (beam >= Beams.Thorough)
        {
            return new ForestPruning(beam, float.PositiveInfinity, float.PositiveInfinity);
        }

        float doublings = Beams.Doublings(beam);
        float edgeMargin = scale * (BaseEdgeMargin + (EdgeMarginPerDoubling * doublings));
        float hypothesisMargin = scale * (BaseHypothesisMargin + (HypothesisMarginPerDoubling * doublings));
        return new ForestPruning(beam, edgeMargin, hypothesisMargin);
    }
}
