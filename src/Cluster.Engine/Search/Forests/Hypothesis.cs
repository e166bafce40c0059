namespace Cluster.Engine.Search.Forests;

/// <summary>
/// The translations of one node of a forest that begin and end alike. The language model scores them alike in any
/// context, so <see cref="CubeSearch"/> recombines them.
/// </summary>
/// <param name="Score">That of the best of them, with the language model.</param>
/// <param name="LeftState">Their first words, as numbered by <see cref="LeftStates"/>.</param>
/// <param name="RightState">The language model's state after their last word.</param>
/// <param name="FirstArc">The first of the ways to make them, which <see cref="HypothesisArc.Next"/> links.</param>
internal record struct Hypothesis(float Score, int LeftState, uint RightState, int FirstArc);
