namespace Cluster.Engine.Translating;

/// <summary>All that search found for one line.</summary>
/// <param name="Translations">Its distinct translations, best first. There is at least one.</param>
/// <param name="Nodes">The number of hypotheses or chart items that search made.</param>
internal sealed record LineResult(IReadOnlyList<LineTranslation> Translations, long Nodes)
{
    public LineTranslation Best => Translations[0];
}
