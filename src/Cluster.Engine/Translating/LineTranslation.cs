using Cluster.Engine.Primitives;
using Cluster.Engine.Search;

namespace Cluster.Engine.Translating;

/// <summary>
/// One translation of a whole line. A line is searched in segments, which are its sentences or the pieces of a very
/// long one, so its translation is made of one derivation for each segment.
/// </summary>
/// <param name="Text">The finished text, with its case and spacing restored.</param>
/// <param name="Alignment">The links between the words of the line and of the text, if they were asked for.</param>
/// <param name="Segments">The derivation that was chosen for each segment.</param>
/// <param name="Score">The sum of their model scores.</param>
internal sealed record LineTranslation(
    string Text,
    IReadOnlyList<WordLink> Alignment,
    IReadOnlyList<Derivation> Segments,
    double Score
)
{
    /// <summary>Whether the system could translate all of every segment by its own means.</summary>
    public bool InCoverage => Segments.All(segment => segment.InCoverage);

    /// <summary>The first other system that translated a segment in place of the one asked, or null.</summary>
    public string? BackedOffTo =>
        Segments.Select(segment => segment.System).FirstOrDefault(system => system is not null);

    /// <summary>The unweighted value of a feature over the whole line. The index is that of its weight.</summary>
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
