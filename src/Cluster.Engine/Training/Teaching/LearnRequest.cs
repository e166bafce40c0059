using System.Text.Json.Serialization;
using Cluster.Engine.Adaptation;

namespace Cluster.Engine.Training.Teaching;

/// <summary>One change to make to a model: things to learn, or else a change to undo.</summary>
/// <param name="Pairs">Sentences with their corrected translations.</param>
/// <param name="Terms">Glossary entries.</param>
/// <param name="Patterns">Lines for a system that reads patterns.</param>
/// <param name="Undo">The number of a change, or <see cref="LatestChange"/>.</param>
internal sealed record LearnRequest(
    IReadOnlyList<TextPair>? Pairs = null,
    IReadOnlyList<TextPair>? Terms = null,
    PatternFile? Patterns = null,
    int? Undo = null
)
{
    /// <summary>Changes are numbered from 1, so this number is free to stand for the latest.</summary>
    public const int LatestChange = 0;

    [JsonIgnore]
    public bool HasSomethingToLearn => Pairs?.Count > 0 || Terms?.Count > 0 || Patterns?.Entries.Any() == true;
}
