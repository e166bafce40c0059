using Cluster.Engine.Primitives;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Learning.Corpora;

/// <summary>The word links of every pair of a corpus, in order of source and target. Threads may fill different shares at once.</summary>
internal sealed class LinkTable(int count, WorkContext work)
{
    public const int PairsPerShare = 256;

    private readonly Block<WordLink>[] _shares = new Block<WordLink>[(count + PairsPerShare - 1) / PairsPerShare];
    private readonly Block<int> _ends = work.Allocate<int>(count);

    public int Count => count;

    public int Shares => _shares.Length;

    public ReadOnlySpan<WordLink> this[int pair] =>
        _shares[pair / PairsPerShare].Span[(pair % PairsPerShare == 0 ? 0 : _ends[pair - 1]).._ends[pair]];

    /// <summary>The pairs of a share, from its first up to its end.</summary>
    public (int First, int End) Pairs(int share) =>
        (share * PairsPerShare, Math.Min(count, (share + 1) * PairsPerShare));

    public void Fill(int share, Func<int, WordLink[]> linksOf)
    {
        var links = new List<WordLink>();
        for ((int pair, int end) = Pairs(share); pair < end; pair++)
        {
            links.AddRange(linksOf(pair));
            _ends[pair] = links.Count;
        }

        _shares[share] = Block<WordLink>.Copy([.. links], work.Area);
    }
}
