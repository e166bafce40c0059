using Cluster.Engine.Search;

namespace Cluster.Engine.Systems.Stack;

/// <summary>
/// How hard search prunes. One number, the beam, sets it all. Margins are multiples of the weights that they guard,
/// so scaling the weights changes nothing. The constants were chosen on dev sets.
/// </summary>
internal readonly record struct Pruning
{
    /// <summary>From this beam up, the margins are infinite and only the numbers of hypotheses and steps prune.</summary>
    public const int Thorough = 10_000;

    // The hypotheses that one sentence may make, whatever its length and the beam.
    private const int MaxNodes = 4_000_000;

    public Pruning(int beam, int tokens, ReadOnlySpan<float> weights)
    {
        float languageModel = Math.Abs(weights[StackFeatures.LanguageModel]);
        float scale =
            languageModel + Math.Abs(weights[StackFeatures.Inverse]) + Math.Abs(weights[StackFeatures.Direct]);
        float size = beam >= Thorough ? float.PositiveInfinity : 1 + Beams.Size(beam);
        Width = Margin(scale, 0.6f);
        OptionWidth = Margin(scale, 0.8f);
        FillWidth = Margin(scale, 0.5f);
        SubstringWidth = Margin(scale, 0.35f);
        Slack = Margin(languageModel, 1);
        FillSlack = Margin(languageModel, 0.3f);
        Arrangements = 2 * beam;
        Variants = 2;
        Arcs = 3 * beam;
        Substrings = 1 + (beam / 2);
        NodesPerStep = MaxNodes / (2 * Math.Max(1, tokens));
        Rescored = Math.Min(1 + (beam / 2), NodesPerStep);
        Exhaustive = beam >= Thorough;

        float Margin(float weight, float factor) => float.IsFinite(size) ? weight * factor * size : size;
    }

    /// <summary>How far below the best of its step an arrangement may rank.</summary>
    public float Width { get; }

    /// <summary>How far below the best that its tokens can expect a translation may be.</summary>
    public float OptionWidth { get; }

    /// <summary>How far below the best of its step a hypothesis may rank while gaps are filled.</summary>
    public float FillWidth { get; }

    /// <summary>How far below the best translation of a bracket another may be.</summary>
    public float SubstringWidth { get; }

    /// <summary>How much a word is hoped to gain from its neighbours, before they are looked at.</summary>
    public float Slack { get; }

    /// <summary>How much the whole language model is hoped to gain over its bigrams.</summary>
    public float FillSlack { get; }

    /// <summary>The most arrangements that a step keeps.</summary>
    public int Arrangements { get; }

    /// <summary>The most of those that may differ only in their choice of words.</summary>
    public int Variants { get; }

    /// <summary>The most hypotheses that a step keeps while gaps are filled.</summary>
    public int Arcs { get; }

    /// <summary>The most translations of a bracket.</summary>
    public int Substrings { get; }

    /// <summary>How many translations of the sentence get their exact score before the best is chosen.</summary>
    public int Rescored { get; }

    /// <summary>A step that has made this many hypotheses leaves the rest of the step before it unexpanded.</summary>
    public int NodesPerStep { get; }

    /// <summary>Whether derivations of the same words are all kept until they have their exact scores.</summary>
    public bool Exhaustive { get; }
}
