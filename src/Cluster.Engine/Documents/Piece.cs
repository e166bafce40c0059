namespace Cluster.Engine.Documents;

/// <summary>
/// A piece of a translated passage: either text, which the format must escape, or markup, which is written as it is.
/// </summary>
internal readonly record struct Piece(string Text, bool IsMarkup);
