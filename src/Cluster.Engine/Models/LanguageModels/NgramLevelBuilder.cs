using System.Runtime.InteropServices;
using Cluster.Engine.Primitives;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Models.LanguageModels;

/// <summary>Collects an <see cref="NgramLevel"/> from n-grams that come in any order, as in an ARPA file.</summary>
internal sealed class NgramLevelBuilder
{
    private readonly Dictionary<ulong, int> _indexByKey = [];
    private readonly List<int> _contexts = [];
    private readonly List<int> _words = [];
    private readonly List<float> _logProbs = [];
    private readonly List<float> _backoffs = [];

    /// <summary>
    /// The index of an n-gram, which is added without weights if it is new. It may never get any, because a pruned file
    /// can list an n-gram without its prefix. The level then has NaN as that prefix's log probability, which is valid.
    /// </summary>
    /// <param name="context">The index of all but its last word in the level below, or 0 for a unigram.</param>
    /// <param name="word">The id of its last word.</param>
    public int FindOrAdd(int context, int word)
    {
        // The dictionary would hash a plain key by folding its halves together, and many n-grams would collide. Mixing
        // prevents that, and is reversible, so keys stay distinct.
        ulong key = SeededRandom.Mix(((ulong)context << 32) | (uint)word);
        if (!_indexByKey.TryGetValue(key, out int index))
        {
            index = _words.Count;
            _indexByKey.Add(key, index);
            _contexts.Add(context);
            _words.Add(word);
            _logProbs.Add(float.NaN);
            _backoffs.Add(0);
        }

        return index;
    }

    public bool HasWeights(int index) => !float.IsNaN(_logProbs[index]);

    public void SetWeights(int index, float logProb, float backoff)
    {
        _logProbs[index] = logProb;
        _backoffs[index] = backoff;
    }

    public NgramLevel Build() => new(ToBlock(_contexts), ToBlock(_words), ToBlock(_logProbs), ToBlock(_backoffs));

    private static Block<T> ToBlock<T>(List<T> items)
        where T : unmanaged => Block<T>.Copy(CollectionsMarshal.AsSpan(items));
}
