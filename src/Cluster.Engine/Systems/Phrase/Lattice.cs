using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// All the partial translations that share a coverage and a language model state. They can still differ in how
/// their last phrase scores the orientation of the next, so a hypothesis keeps the best score for each orientation.
/// That merges more than keeping the last phrase in the state would, and loses nothing.
/// </summary>
internal struct Hypothesis
{
    public Coverage Coverage;
    public uint State;
    public ByOrientation Best;

    /// <summary>The estimate for the words not yet covered.</summary>
    public float Future;

    /// <summary>The score plus everything that is expected to follow, by which hypotheses compete.</summary>
    public float Rank;

    /// <summary>The newest of the arcs into it.</summary>
    public int LastArc;
}

/// <summary>One phrase that leads from a hypothesis to another.</summary>
internal struct Arc
{
    public const int None = -1;

    public int From;
    public int Option;

    /// <summary>The arc into the same hypothesis that was added before this one.</summary>
    public int Previous;

    /// <summary>The best score of a path that ends with this arc.</summary>
    public float Score;

    /// <summary>The log10 probability of its words, and of the sentence's end if they are the last.</summary>
    public float LogProb;
    public ushort Start;
    public byte Length;
    public Orientation Orientation;
}

/// <summary>The search graph of one sentence. Hypothesis 0 is the empty one, and the last is the complete one.</summary>
internal sealed class Lattice
{
    public Arena<Hypothesis> Hypotheses { get; } = new();

    public Arena<Arc> Arcs { get; } = new();
}
