using Cluster.Engine.Work;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Models.LanguageModels;

/// <summary>
/// A language model's n-grams of one length, as parallel arrays. A model is an array of levels, unigrams first. That is
/// the form that estimation and ARPA files give, and <see cref="NgramTrieBuilder"/> turns it into one that can be
/// queried. In the first level an n-gram's index is its word's id.
/// </summary>
/// <param name="Context">The n-gram without its last word, as an index into the level below.</param>
/// <param name="Word">Its last word.</param>
/// <param name="LogProb">
/// The log10 probability of the word after the context. It is NaN for an n-gram that is listed only because a longer
/// one starts with it.
/// </param>
/// <param name="Backoff">
/// The log10 weight for backing off from the n-gram when it is a context, and zero when it is none. Minus zero makes it
/// a context even if no longer n-gram starts with it.
/// </param>
internal sealed record NgramLevel(Block<int> Context, Block<int> Word, Block<float> LogProb, Block<float> Backoff)
{
    public const int MaxOrder = 10;

    /// <summary>A level with room for this many n-grams, all zero.</summary>
    public NgramLevel(int count, WorkContext work)
        : this(
            work.Allocate<int>(count),
            work.Allocate<int>(count),
            work.Allocate<float>(count),
            work.Allocate<float>(count)
        ) { }

    public int Count => Word.Length;
}
