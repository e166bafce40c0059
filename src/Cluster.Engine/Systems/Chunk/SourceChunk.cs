namespace Cluster.Engine.Systems.Chunk;

/// <summary>
/// A chunk of a source sentence: a phrase, such as a noun phrase or a verb group, with no other inside it.
/// </summary>
/// <param name="Start">Its first token.</param>
/// <param name="End">The token after its last.</param>
/// <param name="Kind">One of the letters in <see cref="ChunkLetters"/>.</param>
/// <param name="Label">What the analyser calls it, such as NP, or O for a word outside all phrases.</param>
internal readonly record struct SourceChunk(int Start, int End, char Kind, string Label);
