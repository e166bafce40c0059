using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Systems.Common;

/// <summary>What it takes to read the files of a <see cref="SystemOption"/>.</summary>
/// <param name="SourceSide">Tokenises source text as the model will.</param>
/// <param name="TargetSide">Tokenises target text as the model will.</param>
/// <param name="Encoding">The encoding that the user named, or null.</param>
/// <param name="Work">Threads, progress and notes.</param>
internal sealed record OptionContext(TextSide SourceSide, TextSide TargetSide, string? Encoding, WorkContext Work);
