using Cluster.Engine.Models.Lexicons;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// A translation option: one translation of a source phrase, with its scores already weighted and laid out for the
/// inner loop of <see cref="BeamSearch"/>.
/// </summary>
internal struct PhraseOption
{
    /// <summary>In place of <see cref="StateAfterLastWord"/> until search has needed it.</summary>
    public const uint NotScored = uint.MaxValue;

    /// <summary>
    /// By orientation, the best that this option or any after it in its list is estimated to add, with the best
    /// <see cref="NextScore"/>. Search leaves a list as soon as this is too low.
    /// </summary>
    public ByOrientation BestEstimateFromHere;

    /// <summary>By orientation, the score of the stateless features and of having that orientation.</summary>
    public ByOrientation Score;

    /// <summary>By the orientation of the next phrase, the score that this option gives to that.</summary>
    public ByOrientation NextScore;

    /// <summary>The weighted language model score of all its words, with no context.</summary>
    public float LanguageModelEstimate;

    /// <summary>The part of <see cref="LanguageModelEstimate"/> that comes from the words after the first.</summary>
    public float LaterWordsEstimate;

    /// <summary>The first target word, as the language model knows it.</summary>
    public int FirstWord;

    /// <summary>
    /// The language model's state after the first word with no context. If search reaches this state too, the context
    /// cannot affect the later words.
    /// </summary>
    public uint StateAfterFirstWord;

    /// <summary>The log10 probability of the later words from <see cref="StateAfterFirstWord"/>, once scored.</summary>
    public float LaterWordsLogProb;

    /// <summary>The state that those words lead to, or <see cref="NotScored"/>.</summary>
    public uint StateAfterLastWord;

    /// <summary>Where its target words start in the store. <see cref="OptionStore.WordsOf"/> reads them.</summary>
    public int WordsStart;
    public int WordCount;

    public OptionOrigin Origin;

    /// <summary>What it adds with this orientation if the language model gains nothing from context.</summary>
    public readonly float Estimate(Orientation orientation) => Score[(int)orientation] + LanguageModelEstimate;
}
