namespace Cluster.Engine.Search.Forests;

/// <summary>
/// One way to make a <see cref="Hypothesis"/>: an edge of the forest, and a hypothesis for each of its nodes.
/// </summary>
/// <param name="Edge">The edge.</param>
/// <param name="First">A hypothesis of the edge's first node, or <see cref="Forest.None"/>.</param>
/// <param name="Second">A hypothesis of the edge's second node, or <see cref="Forest.None"/>.</param>
/// <param name="Score">The score of the result, with the language model.</param>
/// <param name="Next">The next arc that makes the same hypothesis, or <see cref="Forest.None"/>.</param>
internal record struct HypothesisArc(int Edge, int First, int Second, float Score, int Next = Forest.None);
