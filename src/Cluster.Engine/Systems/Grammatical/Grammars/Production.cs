namespace Cluster.Engine.Systems.Grammatical.Grammars;

/// <summary>A rule of a <see cref="Grammar"/>, by the numbers of its symbols.</summary>
/// <param name="Head">Its left side.</param>
/// <param name="Body">Its right side, in target order. It is never empty.</param>
/// <param name="Mirrored">Whether the source may have the body in reverse order.</param>
/// <param name="LogProb">The natural log of its probability given its head.</param>
internal sealed record Production(int Head, int[] Body, bool Mirrored, float LogProb);
