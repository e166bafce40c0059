using Cluster.Engine.Primitives;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Learning.Corpora;

/// <summary>
/// The word links of every sentence pair of a corpus. A pair's links are sorted by source and then by target. The pairs
/// are cut into shares of a fixed size, each with its own block, so threads may fill different shares at once.
/// </summary>
internal sealed class LinkTable(int count, WorkContext work)
{
    public const int PairsPerShare = 256;

    private readonly Block<WordLink>[] _shares = new Block<WordLink>[(count + PairsPerShare - 1) / PairsPerShare];

    // For each pair, the index after its last link in the block of its share.
    private readonly Block<int> _ends = work.Allocate<int>(count);

    /// <summary>The number of sentence pairs.</summary>
    public int Count => count;

    /// <summary>The number of shares.</summary>
    public int ShareCount => _shares.Length;

    public ReadOnlySpan<WordLink> this[int pair]
    {
        get
        {
            bool isFirstOfShare = pair % PairsPerShare == 0;
            int start = isFirstOfShare ? 0 : _ends[pair - 1];
            return _shares[pair / PairsPerShare].Span[start.._ends[pair]];
        }
    }

    /// <summary>The pairs that make up a share.</summary>
    public PairRange PairsOfShare(int share) =>
        new(share * PairsPerShare, Math.Min(count, (share + 1) * PairsPerShare));

    /// <summary>Stores a share's links, asking for each of its pairs' in turn. They must come sorted.</summary>
    public void Fill(int share, Func<int, WordLink[]> linksOf)
    {
        var links = new List<WordLink>();
        PairRange pairs = PairsOfShare(share);
        for (int pair = pairs.First; pair < pairs.End; pair++)
        {
            links.AddRange(linksOf(pair));
            _ends[pair] = links.Count;
        }

        _shares[share] = Block<WordLink>.Copy([.. links], work.Area);
    }
}
