namespace Cluster.Engine.Learning.Analysis.Treebanks;

/// <summary>
/// A piece of a treebank's sentence as it was written: one word, or a contraction such as <c>du</c> for <c>de le</c>.
/// </summary>
/// <param name="Text">How it was written.</param>
/// <param name="FirstWord">The index of the first word that it stands for.</param>
/// <param name="EndWord">The index after that of the last.</param>
/// <param name="SpaceAfter">Whether a space follows it.</param>
internal readonly record struct SurfaceToken(string Text, int FirstWord, int EndWord, bool SpaceAfter);
