using Cluster.Engine.Work;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Models.LanguageModels;

/// <summary>
/// The n-grams of one length, as parallel arrays. An n-gram is its context, which is an index into the level below,
/// and its last word. In the first level the index is the word's id. Weights are log10.
/// </summary>
/// <param name="Context">The n-gram without its last word.</param>
/// <param name="Word">Its last word.</param>
/// <param name="LogProb">NaN for an n-gram that is listed only because a longer one starts with it.</param>
/// <param name="Backoff">Zero where the n-gram is no context. Minus zero makes it one, even with no successor.</param>
internal sealed record NgramLevel(Block<int> Context, Block<int> Word, Block<float> LogProb, Block<float> Backoff)
{
    public const int MaxOrder = 10;

    public NgramLevel(int count, WorkContext work)
        : this(
            work.Allocate<int>(count),
            work.Allocate<int>(count),
            work.Allocate<float>(count),
            work.Allocate<float>(count)
        ) { }

    public int Count => Word.Length;
}
