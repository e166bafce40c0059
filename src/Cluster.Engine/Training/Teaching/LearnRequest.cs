using Cluster.Engine.Adaptation;

namespace Cluster.Engine.Training.Teaching;

/// <summary>One change to make to a model: things to learn, or else a change to undo.</summary>
/// <param name="Pairs">Sentences with their corrected translations.</param>
/// <param name="Terms">Glossary entries.</param>
/// <param name="Patterns">Lines for a system that reads patterns.</param>
/// <param name="Undo">The number of a change, or 0 for the latest.</param>
internal sealed record LearnRequest(
    IReadOnlyList<TextPair>? Pairs = null,
    IReadOnlyList<TextPair>? Terms = null,
    PatternFile? Patterns = null,
    int? Undo = null
);
