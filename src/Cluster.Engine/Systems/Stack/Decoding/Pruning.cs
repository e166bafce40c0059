using Cluster.Engine.Search;

namespace Cluster.Engine.Systems.Stack.Decoding;

/// <summary>
/// How hard each stage of the <see cref="BracketSearch"/> prunes. One number, the beam, sets it all. A margin is a
/// multiple of the weights of the features that it guards, so scaling all the weights changes nothing. The factors were
/// chosen on dev sets.
/// </summary>
internal readonly record struct Pruning
{
    /// <summary>From this beam up, the margins are infinite and only the numbers of hypotheses prune.</summary>
    public const int ExhaustiveBeam = 10_000;

    /// <summary>
    /// The most arrangements of a step that may differ only in which piece they take from each group.
    /// </summary>
    public const int MostArrangementsPerOrder = 2;

    // The hypotheses that one sentence may make, whatever its length and the beam. A token takes about two steps, one
    // to be arranged and one to have its gap filled.
    private const int MostHypothesesPerSentence = 4_000_000;
    private const int StepsPerToken = 2;

    public Pruning(int beam, int tokens, ReadOnlySpan<float> weights)
    {
        IsExhaustive = beam >= ExhaustiveBeam;
        float languageModelWeight = Math.Abs(weights[StackFeatures.LanguageModel]);
        float wordChoiceWeight =
            languageModelWeight + Math.Abs(weights[StackFeatures.Inverse]) + Math.Abs(weights[StackFeatures.Direct]);
        OptionMargin = Margin(beam, wordChoiceWeight, factor: 0.8f);
        ArrangementMargin = Margin(beam, wordChoiceWeight, factor: 0.6f);
        FillMargin = Margin(beam, wordChoiceWeight, factor: 0.5f);
        SubstringMargin = Margin(beam, wordChoiceWeight, factor: 0.35f);
        JoinAllowance = Margin(beam, languageModelWeight, factor: 1);
        NgramAllowance = Margin(beam, languageModelWeight, factor: 0.3f);

        MostArrangements = 2 * beam;
        MostArcs = 3 * beam;
        MostSubstrings = 1 + (beam / 2);
        MostHypothesesPerStep = MostHypothesesPerSentence / (StepsPerToken * Math.Max(1, tokens));
        RescoredPaths = Math.Min(1 + (beam / 2), MostHypothesesPerStep);
    }

    /// <summary>
    /// Whether the beam is so wide that even derivations of the same words are all kept for rescoring.
    /// </summary>
    public bool IsExhaustive { get; }

    /// <summary>How far below the future score of its tokens a translation option may be.</summary>
    public float OptionMargin { get; }

    /// <summary>How far below the best of its step an arrangement may score.</summary>
    public float ArrangementMargin { get; }

    /// <summary>How far below the best of its step a hypothesis may score while gaps are filled.</summary>
    public float FillMargin { get; }

    /// <summary>How far below the best translation of a bracket another may be.</summary>
    public float SubstringMargin { get; }

    /// <summary>The most that a piece is assumed to gain from its neighbours, before they are looked at.</summary>
    public float JoinAllowance { get; }

    /// <summary>The most that the whole language model is assumed to gain over its bigrams.</summary>
    public float NgramAllowance { get; }

    /// <summary>The most arrangements that a step keeps.</summary>
    public int MostArrangements { get; }

    /// <summary>The most hypotheses that a step keeps while gaps are filled.</summary>
    public int MostArcs { get; }

    /// <summary>The most translations that a bracket passes to the one around it.</summary>
    public int MostSubstrings { get; }

    /// <summary>
    /// A step that has made this many hypotheses leaves the rest of the last step's survivors unexpanded.
    /// </summary>
    public int MostHypothesesPerStep { get; }

    /// <summary>How many translations of the sentence get their exact score before the best is chosen.</summary>
    public int RescoredPaths { get; }

    private static float Margin(int beam, float weight, float factor)
    {
        float size = beam >= ExhaustiveBeam ? float.PositiveInfinity : 1 + Beams.Doublings(beam);

        // An infinite margin must stay so even if the weight is zero.
        return float.IsFinite(size) ? weight * factor * size : size;
    }
}
