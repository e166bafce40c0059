using Cluster.Engine.Adaptation;
using Cluster.Engine.Models;
using Cluster.Engine.Systems;
using Cluster.Engine.Text;

namespace Cluster.Engine.Translating;

/// <summary>A user's choices of how lines are translated and written.</summary>
/// <param name="System">The system's name, or null for the one that scored best on the dev set.</param>
/// <param name="Beam">How many hypotheses compete, or null for the system's default.</param>
/// <param name="Nbest">How many distinct translations to list, or 0 for no list.</param>
/// <param name="Format">The form of the output.</param>
/// <param name="Brackets">Where the brackets that divide a search come from.</param>
internal sealed record TranslationSettings(
    string? System = null,
    int? Beam = null,
    int Nbest = 0,
    OutputFormat Format = OutputFormat.Text,
    Bracketing Brackets = Bracketing.None
)
{
    public const int MaxBeam = 100_000;
    public const int MaxNbest = 10_000;

    /// <summary>Terms to force, which win over those that the model has learned.</summary>
    public IReadOnlyList<TextPair>? Glossary { get; init; }

    /// <summary>Sentences that were translated before.</summary>
    public IReadOnlyList<TextPair>? Memory { get; init; }

    /// <summary>Refuses settings that a model cannot serve.</summary>
    public void Check(ModelManifest model)
    {
        string system = model.System(System).Name;
        if (Brackets != Bracketing.None && !SystemCatalog.BuiltIn.Find(system).TakesBrackets)
        {
            throw TakesNoBrackets(system);
        }

        bool hasSourceTagger = model.Parts.Any(part => part.Name == PartNames.SourceAnalyser);
        if (Brackets == Bracketing.Auto && !hasSourceTagger)
        {
            throw new MtcException(audience =>
                "Automatic brackets need a tagger for the source language, which this model lacks. "
                + $"Train it with {audience.SystemOption("source-treebank")}, "
                + $"or use {audience.Choose(commandLine: "--brackets given", library: "given brackets")}."
            );
        }
    }

    private static MtcException TakesNoBrackets(string system)
    {
        IEnumerable<string> systemsWithBrackets = SystemCatalog
            .BuiltIn.Kinds.Where(kind => kind.TakesBrackets)
            .Select(kind => kind.Name);
        return new MtcException(audience =>
            $"The system {system} takes no brackets. Leave out {audience.Option("brackets")}, "
            + $"or choose {string.Join(" or ", systemsWithBrackets)} with {audience.Option("system")}."
        );
    }
}
