using Cluster.Engine.Primitives;
using Cluster.Engine.Search;

namespace Cluster.Engine.Translating;

/// <summary>A translation of a whole line, from one derivation for each of its segments.</summary>
internal sealed record LineTranslation(
    string Text,
    IReadOnlyList<WordLink> Alignment,
    IReadOnlyList<Derivation> Segments,
    double Score
)
{
    public bool InCoverage => Segments.All(segment => segment.InCoverage);

    public string? BackedOffTo =>
        Segments.Select(segment => segment.System).FirstOrDefault(system => system is not null);

    public float Feature(int index)
    {
        float sum = 0;
        for (int segment = 0; segment < Segments.Count; segment++)
        {
            sum += Segments[segment].Features[index];
        }

        return sum;
    }
}

/// <summary>A line's distinct translations, best first and at least one, and the number of hypotheses that search made.</summary>
internal sealed record LineResult(IReadOnlyList<LineTranslation> Translations, long Nodes);
