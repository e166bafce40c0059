namespace Cluster.Node.Storage;

/// <summary>A value for the <see cref="ChunkStore"/>, with its name among the values of its owner.</summary>
internal readonly record struct NamedValue(string Name, ReadOnlyMemory<byte> Bytes);
