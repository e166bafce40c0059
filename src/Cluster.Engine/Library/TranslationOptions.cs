using Cluster.Engine.Text;
using Cluster.Engine.Translating;

namespace Cluster.Engine.Library;

/// <summary>How a <see cref="TranslationModel"/> translates.</summary>
public sealed class TranslationOptions : WorkOptions
{
    /// <summary>
    /// The name of one of the model's systems. The default is the one that scored best on the dev set.
    /// </summary>
    public string? System { get; init; }

    /// <summary>
    /// How many hypotheses search keeps at each step, up to 100,000. More is slower and finds higher scores. The
    /// default is the system's own.
    /// </summary>
    public int? Beam
    {
        get;
        init =>
            field = value is int beam ? Arguments.Between(beam, 1, TranslationSettings.MaxBeam, nameof(Beam)) : null;
    }

    /// <summary>
    /// The most distinct translations to put in <see cref="TranslationResult.Nbest"/>, up to 10,000. The default is 1.
    /// </summary>
    public int Nbest
    {
        get;
        init => field = Arguments.Between(value, 1, TranslationSettings.MaxNbest, nameof(Nbest));
    } = 1;

    /// <summary>Where brackets come from, for a system that takes them.</summary>
    public BracketMode Brackets
    {
        get;
        init => field = Enum.IsDefined(value) ? value : throw new ArgumentOutOfRangeException(nameof(Brackets));
    }

    /// <summary>Terms to force, which win over those that the model has learned.</summary>
    public Glossary? Glossary { get; init; }

    /// <summary>Earlier translations to reuse.</summary>
    public TranslationMemory? Memory { get; init; }

    internal static TranslationOptions Default { get; } = new();

    internal TranslationSettings ToSettings()
    {
        Bracketing brackets = Brackets switch
        {
            BracketMode.Auto => Bracketing.Auto,
            BracketMode.Given => Bracketing.Given,
            _ => Bracketing.None,
        };
        return new TranslationSettings(System, Beam, Nbest, Brackets: brackets)
        {
            Glossary = Glossary is { Count: > 0 } ? Glossary.Pairs : null,
            Memory = Memory is { Count: > 0 } ? Memory.Pairs : null,
        };
    }
}
