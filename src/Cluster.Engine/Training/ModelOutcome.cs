using Cluster.Engine.Models;

namespace Cluster.Engine.Training;

/// <summary>The next version of a model, as a plan that tunes or teaches the model leaves it.</summary>
/// <param name="Manifest">The new version's manifest.</param>
/// <param name="NewParts">The bytes of each part that the version before did not have.</param>
internal sealed record ModelOutcome(ModelManifest Manifest, IReadOnlyList<byte[]> NewParts);
