using Cluster.Engine.Models;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Adaptation;

/// <summary>
/// A change that is being made to a model, as it is handed to a system that learns patterns. The system adds to
/// <paramref name="Patterns"/> and <paramref name="Report"/>, or refuses the change with an <see cref="MtcException"/>.
/// </summary>
/// <param name="Parts">The model before the change. <see cref="ChangeLog.Of"/> reads its earlier patterns.</param>
/// <param name="Codec">How the model reads and writes text.</param>
/// <param name="Pairs">
/// The change's corrected sentences. <see cref="CorrectedPair"/> tokenises them, and <see cref="CorrectionAligner"/>
/// aligns them.
/// </param>
/// <param name="File">The user's patterns, if they gave any.</param>
/// <param name="Patterns">
/// The lines that the change will store. The system adds the user's, once it has checked them, and those that it
/// learns.
/// </param>
/// <param name="Report">Lines to show the user.</param>
/// <param name="Work">Threads and progress.</param>
internal sealed record PatternLearningContext(
    ModelParts Parts,
    TextCodec Codec,
    IReadOnlyList<TextPair> Pairs,
    PatternFile? File,
    List<string> Patterns,
    List<string> Report,
    WorkContext Work
);
