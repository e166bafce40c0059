using Cluster.Engine.Primitives;

namespace Cluster.Engine.Text;

/// <summary>A finished translation, with sorted and distinct links between the words that <see cref="WordNumbers"/> counts.</summary>
internal sealed record RestoredLine(string Text, IReadOnlyList<WordLink> Alignment);
