using Cluster.Engine.Models.Lexicons;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// A node of the <see cref="Lattice"/>: all the partial translations that share a coverage and a language model state,
/// recombined into one. They can still differ in how their last phrase scores the orientation of the next, so a
/// hypothesis keeps the best score for each orientation. That recombines more than keeping the last phrase in the state
/// would, and loses nothing.
/// </summary>
internal struct Hypothesis
{
    public Coverage Coverage;
    public uint LanguageModelState;

    /// <summary>For each orientation of the next phrase, the best score of a path to here.</summary>
    public ByOrientation BestScore;

    /// <summary>The estimated score of the words not yet covered, from <see cref="FutureCosts"/>.</summary>
    public float FutureCost;

    /// <summary>The score plus everything that is expected to follow. Hypotheses of a stack compete by it.</summary>
    public float Rank;

    /// <summary>The newest of the arcs into it, from which <see cref="Arc.Previous"/> leads to the others.</summary>
    public int LastArc;
}
