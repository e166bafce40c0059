using Cluster.Engine.Adaptation;

namespace Cluster.Engine.Library;

/// <summary>What one act of learning added to a model.</summary>
public sealed class ModelChange
{
    internal ModelChange(Change change)
    {
        Number = change.Number;
        Corrections = [.. change.Pairs.Select(TranslationPair.Of)];
        Terms = [.. change.Terms.Select(TranslationPair.Of)];
        Patterns = [.. change.Patterns];
    }

    /// <summary>
    /// The number by which it can be undone. Numbers count from 1, and a later change has a higher one.
    /// </summary>
    public int Number { get; }

    /// <summary>The corrected sentences.</summary>
    public IReadOnlyList<TranslationPair> Corrections { get; }

    /// <summary>The terms.</summary>
    public IReadOnlyList<TranslationPair> Terms { get; }

    /// <summary>
    /// The patterns that were given, and those that the system <c>pattern</c> made from the corrections.
    /// </summary>
    public IReadOnlyList<string> Patterns { get; }
}
