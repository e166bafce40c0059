using Cluster.Engine.Text;

namespace Cluster.Engine.Search;

/// <summary>One translation of a sentence, with how the system scored it and how it was made.</summary>
/// <param name="Tokens">The target tokens, with their links to the source.</param>
/// <param name="Features">The unweighted value of each of the system's features.</param>
/// <param name="Score">The weighted sum of the features.</param>
/// <param name="InCoverage">
/// Whether the model accounts for all of the sentence, with no fallback such as copying an unknown word.
/// </param>
/// <param name="Steps">
/// How it was made. They may be left out unless <see cref="SearchRequest.WithSteps"/> is set.
/// </param>
internal sealed record Derivation(
    TargetToken[] Tokens,
    float[] Features,
    float Score,
    bool InCoverage,
    DerivationStep[] Steps
)
{
    /// <summary>The system that made it, if the one that was asked backed off to another.</summary>
    public string? System { get; init; }
}
