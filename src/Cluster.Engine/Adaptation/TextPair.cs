namespace Cluster.Engine.Adaptation;

/// <summary>A sentence or a term with its translation, as the user wrote them.</summary>
internal sealed record TextPair(string Source, string Target);
