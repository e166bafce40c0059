namespace Cluster.Engine.Learning.Corpora;

/// <summary>
/// Consecutive sentence pairs of a corpus, from <paramref name="First"/> up to <paramref name="End"/>.
/// </summary>
internal readonly record struct PairRange(int First, int End)
{
    public int Count => End - First;
}
