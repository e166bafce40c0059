using Cluster.Engine.Primitives;

namespace Cluster.Engine.Text;

/// <summary>A finished translation of a line.</summary>
/// <param name="Text">The translation, spaced and cased.</param>
/// <param name="Alignment">Sorted and distinct links between the words that <see cref="WordNumbers"/> counts.</param>
internal sealed record RestoredLine(string Text, IReadOnlyList<WordLink> Alignment);
