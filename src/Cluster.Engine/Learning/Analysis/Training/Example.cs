using Cluster.Engine.Learning.Analysis.Perceptrons;

namespace Cluster.Engine.Learning.Analysis.Training;

/// <summary>What a file's columns can be trusted to teach.</summary>
[Flags]
internal enum Teaches
{
    None = 0,
    Tags = 1,
    FineTags = 2,
    SecondTags = 4,
    Features = 8,
    Lemmas = 16,
    Chunks = 32,
    Trees = 64,
}

/// <summary>One way of writing a sentence of the treebank.</summary>
/// <param name="Words">The right analysis.</param>
/// <param name="Sheet">What the stages see.</param>
/// <param name="Teaches">What it is used for.</param>
/// <param name="Fold">The share of the treebank that it is in, with the other ways of writing it.</param>
/// <param name="IsCopy">Whether it differs from another example only by being in lower case.</param>
internal sealed record Example(Word[] Words, Sheet Sheet, Teaches Teaches, int Fold, bool IsCopy)
{
    public const int Folds = 5;

    public bool Has(Teaches teaches) => (Teaches & teaches) != 0;
}
