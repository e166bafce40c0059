using Cluster.Engine.Systems.Neural.Networks;

namespace Cluster.Engine.Systems.Neural;

/// <summary>
/// A sentence and one translation of it, ready for a network of any <see cref="NetworkRole"/> to score.
/// </summary>
internal readonly record struct AffiliatedPair(AffiliatedSide Source, AffiliatedSide Target)
{
    public AffiliatedSide Given(NetworkRole role) => role.ProducesSource ? Target : Source;

    public AffiliatedSide Produced(NetworkRole role) => role.ProducesSource ? Source : Target;
}

/// <summary>One side of an <see cref="AffiliatedPair"/>.</summary>
/// <param name="Words">Its words.</param>
/// <param name="Origins">For each word, the position on the other side that <see cref="Affiliation"/> gives it.</param>
internal readonly record struct AffiliatedSide(NetworkWord[] Words, int[] Origins)
{
    /// <summary>How many examples it takes to produce this side: one for the start, and one for each word.</summary>
    public int ExampleCount => Words.Length + 1;
}
