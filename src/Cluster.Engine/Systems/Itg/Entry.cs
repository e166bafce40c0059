using Cluster.Engine.Primitives;

namespace Cluster.Engine.Systems.Itg;

/// <summary>A symbol of the grammar that derives some target words, and the log probability of its best way to do so.</summary>
internal readonly record struct Reading(int Symbol, float LogProb);

/// <summary>Target words that a leaf of the chart can have: a translation, a copy of a source word, or words with no source.</summary>
/// <param name="words">Their ids. A copied word that the target vocabulary lacks is negative.</param>
/// <param name="features">Unweighted, without the language model.</param>
internal sealed class Entry(int[] words, float[] features)
{
    public int[] Words => words;

    public float[] Features => features;

    /// <summary>The weighted features.</summary>
    public float Score { get; init; }

    /// <summary>The weighted language model score with no context.</summary>
    public float Estimate { get; init; }

    /// <summary>Counted from the corner of the pair.</summary>
    public WordLink[] Links { get; init; } = [];

    public bool IsCopy { get; init; }

    /// <summary>The words as text, once a derivation has needed them.</summary>
    public string[]? Spelling { get; set; }

    /// <summary>What a target grammar makes of the words, once it has been asked.</summary>
    public Reading[]? Readings { get; set; }
}

/// <summary>The entries for one span of a sentence, best first.</summary>
internal readonly record struct SpanEntries(int Start, int End, Entry[] Entries);
