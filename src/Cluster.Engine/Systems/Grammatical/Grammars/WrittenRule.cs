using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Grammatical.Grammars;

/// <summary>
/// A rule of a <see cref="WrittenGrammar"/>, from a user or a treebank. Its symbols are still written as names,
/// where a <see cref="Grammar"/> has indexes.
/// </summary>
/// <param name="Head">Its left side.</param>
/// <param name="Body">Its right side, in target order. A quoted terminal keeps its quotes.</param>
/// <param name="Mirrored">Whether the source may have the body in reverse order.</param>
/// <param name="Count">
/// The evidence for it before any target text is parsed: its occurrences in the treebank, or 1 if the user wrote it.
/// </param>
/// <param name="Line">Where the user wrote it, or null if it was induced from a treebank.</param>
internal sealed record WrittenRule(string Head, string[] Body, bool Mirrored, int Count, EntryLine? Line);
