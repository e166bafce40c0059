using Cluster.Engine.Primitives;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// The search graph of one sentence, in which every path from the empty hypothesis to the complete one is a
/// translation. <see cref="BeamSearch"/> fills it, and <see cref="BestPaths"/> reads it.
/// </summary>
internal sealed class Lattice
{
    /// <summary>The index of the hypothesis that covers no word.</summary>
    public const int EmptyHypothesis = 0;

    /// <summary>In order of their number of covered words.</summary>
    public Arena<Hypothesis> Hypotheses { get; } = new();

    public Arena<Arc> Arcs { get; } = new();

    /// <summary>Once search has finished, the index of the one hypothesis that covers every word.</summary>
    public int CompleteHypothesis => Hypotheses.Count - 1;
}
