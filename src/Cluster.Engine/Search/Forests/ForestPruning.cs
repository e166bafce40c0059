namespace Cluster.Engine.Search.Forests;

/// <summary>How hard a forest is searched. One number, the beam, sets it all.</summary>
/// <param name="Beam">The most translations that are tried at one node.</param>
/// <param name="Reach">How far behind the best derivation an edge may be, before the language model has seen any join.</param>
/// <param name="Width">How far behind the best of its node a translation may be.</param>
internal readonly record struct ForestPruning(int Beam, float Reach, float Width)
{
    /// <summary>Margins are multiples of <paramref name="scale"/>, the sum of the weights of the main log probabilities.</summary>
    public static ForestPruning For(int beam, float scale)
    {
        // The constants were chosen on dev sets.
        float size = Beams.Size(beam);
        return beam >= Beams.Thorough
            ? new ForestPruning(beam, float.PositiveInfinity, float.PositiveInfinity)
            : new ForestPruning(beam, scale * (1 + size), scale * (0.5f + (0.6f * size)));
    }
}
