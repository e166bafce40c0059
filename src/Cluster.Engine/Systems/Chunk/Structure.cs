namespace Cluster.Engine.Systems.Chunk;

/// <summary>
/// A predicate-argument structure that was found in a sentence: a verb with its subject and complements.
/// </summary>
/// <param name="Name">The paper's name for its pattern, such as Vnn for a verb with two objects.</param>
/// <param name="Chunks">The indexes of the chunks that it spans.</param>
/// <param name="Roles">The chunks that play each of its <see cref="Chunk.Roles"/>.</param>
internal sealed record Structure(string Name, Range Chunks, Dictionary<string, Range> Roles);
