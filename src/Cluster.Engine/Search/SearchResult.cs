namespace Cluster.Engine.Search;

/// <summary>What search found for one sentence.</summary>
/// <param name="Derivations">At least one, best first. No two have the same words.</param>
/// <param name="Nodes">The number of hypotheses that search made, as a measure of its work.</param>
internal sealed record SearchResult(IReadOnlyList<Derivation> Derivations, int Nodes);
