using Cluster.Engine.Models;
using Cluster.Engine.Primitives;
using Cluster.Engine.Work;

namespace Cluster.Engine.Adaptation;

/// <summary>What a system is given to make its learned parts again, whenever the corrected sentences change.</summary>
/// <param name="Parts">The model. Its learned parts are out of date, and must not be read.</param>
/// <param name="Pairs">Every sentence that could be aligned, with its latest correction, oldest first.</param>
/// <param name="Links">The word links of each pair.</param>
/// <param name="Folder">Where to write the parts, under their names in <see cref="LearnedParts"/>.</param>
/// <param name="Work">Threads and progress.</param>
internal sealed record AdaptationContext(
    ModelParts Parts,
    IReadOnlyList<CorrectedPair> Pairs,
    IReadOnlyList<WordLink[]> Links,
    string Folder,
    WorkContext Work
);
