namespace Cluster.Engine.Search.Forests;

/// <summary>A derivation of a whole sentence, and its final score, which includes the sentence markers.</summary>
internal readonly record struct ScoredTree(Branch Tree, float Score);
