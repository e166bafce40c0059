using Cluster.Engine.Models.Lexicons;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>One translation of a source phrase, with its scores weighted and laid out for the inner loop.</summary>
internal struct PhraseOption
{
    /// <summary>In place of <see cref="Record"/> for a source word that is copied.</summary>
    public const long Copied = -1;

    public const uint NotScored = uint.MaxValue;

    /// <summary>By orientation, the best <see cref="Hope"/> of this option and those after it in its list.</summary>
    public ByOrientation Ceiling;

    /// <summary>By orientation, everything that is known without the language model and the next phrase.</summary>
    public ByOrientation Score;

    /// <summary>By the orientation of the next phrase, what that adds.</summary>
    public ByOrientation After;

    /// <summary>The weighted language model score with no context, of all the words and of those after the first.</summary>
    public float LanguageModel;
    public float LanguageModelRest;

    public int FirstWord;

    /// <summary>The language model's state after the first word with no context. Reaching it makes the rest known.</summary>
    public uint FirstState;

    /// <summary>The log10 probability of the rest from <see cref="FirstState"/>, and the state after it, or <see cref="NotScored"/>.</summary>
    public float Rest;
    public uint LastState;

    public int Words;
    public int Length;

    /// <summary>Its offset in the phrase table. Below <see cref="Copied"/>, it stands for a <see cref="PhraseEntry"/>.</summary>
    public long Record;

    public readonly float Hope(int orientation) => Score[orientation] + LanguageModel;
}

/// <summary>The options of one source phrase, best first, and what the best would add to a monotone translation.</summary>
internal readonly record struct OptionList(int First, int Count, float Estimate);
