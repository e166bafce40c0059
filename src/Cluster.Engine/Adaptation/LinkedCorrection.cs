using Cluster.Engine.Primitives;

namespace Cluster.Engine.Adaptation;

/// <summary>A correction as <see cref="CorrectedSentences"/> stores it.</summary>
/// <param name="Change">The number of the change that gave it.</param>
/// <param name="Pair">The text and its translation.</param>
/// <param name="Links">
/// The links between their tokens, which give the translation its word alignment. A pair that was not aligned has none,
/// as an exact match in a translation memory does.
/// </param>
internal sealed record LinkedCorrection(int Change, TextPair Pair, WordLink[] Links);
