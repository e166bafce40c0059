namespace Cluster.Engine.Learning.Extraction;

/// <summary>Sums over all the distinct pairs that have one source phrase, or one target phrase.</summary>
/// <param name="Count">How often the phrase occurs in any pair.</param>
/// <param name="Discount">How much of that count discounting takes away.</param>
/// <param name="Pairs">How many distinct pairs it is in.</param>
internal readonly record struct PhraseTotals(int Count, float Discount, int Pairs)
{
    /// <summary>These totals with one more distinct pair, which has this count and this discount.</summary>
    public PhraseTotals WithPair(int count, float discount) => new(Count + count, Discount + discount, Pairs + 1);
}
