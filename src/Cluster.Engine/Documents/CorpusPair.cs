namespace Cluster.Engine.Documents;

/// <summary>An entry of a translator's file: a text and its translation, each as one line with no markup.</summary>
internal readonly record struct CorpusPair(string Source, string Target);
