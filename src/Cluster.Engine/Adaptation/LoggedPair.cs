namespace Cluster.Engine.Adaptation;

/// <summary>
/// A corrected sentence or a term, with the number of the <see cref="Adaptation.Change"/> that gave it. Where the two
/// disagree, the higher number wins.
/// </summary>
internal readonly record struct LoggedPair(int Change, TextPair Pair);
