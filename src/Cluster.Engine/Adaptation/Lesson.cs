using Cluster.Engine.Models;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Adaptation;

/// <summary>A change being made, as a system that learns patterns sees it. An <see cref="MtcException"/> from the system refuses the change.</summary>
/// <param name="Parts">The model before the change. <see cref="ChangeLog.Of"/> reads its earlier patterns.</param>
/// <param name="Codec">How the model reads and writes text.</param>
/// <param name="Pairs">The change's corrected sentences. <see cref="CorrectedPair"/> makes tokens of them, and <see cref="CorrectionAligner"/> links.</param>
/// <param name="File">The user's patterns, if they gave any.</param>
/// <param name="Patterns">The lines that the change will store. The system adds the user's, once it has checked them, and those that it learns.</param>
/// <param name="Report">Lines to show the user.</param>
/// <param name="Work">Threads and progress.</param>
internal sealed record Lesson(
    ModelParts Parts,
    TextCodec Codec,
    IReadOnlyList<TextPair> Pairs,
    PatternFile? File,
    List<string> Patterns,
    List<string> Report,
    WorkContext Work
);
