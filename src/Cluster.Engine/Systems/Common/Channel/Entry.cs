using Cluster.Engine.Primitives;

namespace Cluster.Engine.Systems.Common.Channel;

/// <summary>
/// Target words that a leaf of the chart can have, scored by the current weights: a translation from a lexicon, a copy
/// of a source word, or inserted words. An <see cref="EntryStore"/> makes them, and keeps translations between
/// sentences.
/// </summary>
internal sealed class Entry(int[] words, float[] features)
{
    /// <summary>The ids of the words. A copied word that the target vocabulary lacks is negative.</summary>
    public int[] Words => words;

    /// <summary>The unweighted <see cref="ChannelFeatures"/>, without the language model and the grammar.</summary>
    public float[] Features => features;

    /// <summary>The weighted sum of the features.</summary>
    public float Score { get; init; }

    /// <summary>The weighted language model score of the words with no context.</summary>
    public float Estimate { get; init; }

    /// <summary>The word links, in which each side is counted from the entry's own first word.</summary>
    public WordLink[] Links { get; init; } = [];

    public bool IsCopy { get; init; }

    /// <summary>Caches the words as text, once a derivation has needed them.</summary>
    public string[]? Spelling { get; set; }

    /// <summary>Caches the symbols that a target grammar can give the words, once it has been asked.</summary>
    public Reading[]? Readings { get; set; }
}
