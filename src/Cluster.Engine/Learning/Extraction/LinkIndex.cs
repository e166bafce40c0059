using System.Runtime.CompilerServices;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Learning.Extraction;

/// <summary>
/// The word links of one sentence pair, arranged to answer what phrase extraction asks of them many times. One thread
/// owns it, and loads each sentence pair in turn.
/// </summary>
internal sealed class LinkIndex
{
    // Positions are stored as bytes.
    private const int MostWords = byte.MaxValue + 1;

    // The links in order of source and target, and by source word where its links start among them.
    private readonly Arena<WordLink> _links = new();
    private readonly int[] _firstLinkOf = new int[MostWords + 1];

    // By target word, the first and the last source word that it is linked to. An unlinked word has an empty range.
    private readonly int[] _firstSourceOf = new int[MostWords];
    private readonly int[] _lastSourceOf = new int[MostWords];
    private int _sourceLength;
    private int _targetLength;

    /// <summary>Takes a sentence pair's links, which are in order of source and target.</summary>
    public void Load(ReadOnlySpan<WordLink> links, int sourceLength, int targetLength)
    {
        _sourceLength = sourceLength;
        _targetLength = targetLength;
        links.CopyTo(_links.Reset(links.Length));
        _firstSourceOf.AsSpan(0, targetLength).Fill(int.MaxValue);
        _lastSourceOf.AsSpan(0, targetLength).Fill(-1);

        // Each word's links are counted one place further on, so that running totals give where each word's start.
        _firstLinkOf.AsSpan(0, sourceLength + 1).Clear();
        foreach (WordLink link in links)
        {
            _firstSourceOf[link.Target] = Math.Min(_firstSourceOf[link.Target], link.Source);
            _lastSourceOf[link.Target] = link.Source;
            _firstLinkOf[link.Source + 1]++;
        }

        for (int source = 0; source < sourceLength; source++)
        {
            _firstLinkOf[source + 1] += _firstLinkOf[source];
        }
    }

    /// <summary>The links of the source words from <paramref name="start"/> up to <paramref name="end"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<WordLink> LinksOf(int start, int end) => _links.Items[_firstLinkOf[start].._firstLinkOf[end]];

    public bool TargetHasLinks(int target) => _lastSourceOf[target] >= 0;

    /// <summary>
    /// Whether some target words are linked only to some source words. All four bounds are inclusive.
    /// </summary>
    public bool LinksStayWithin(int firstTarget, int lastTarget, int firstSource, int lastSource)
    {
        for (int target = firstTarget; target <= lastTarget; target++)
        {
            if (_firstSourceOf[target] < firstSource || _lastSourceOf[target] > lastSource)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// Whether two words are linked. Either may lie one place outside its sentence. The starts of the two sentences
    /// count as linked, and so do their ends.
    /// </summary>
    public bool AreLinked(int source, int target)
    {
        if (source < 0 || target < 0)
        {
            return source < 0 && target < 0;
        }

        if (source == _sourceLength || target == _targetLength)
        {
            return source == _sourceLength && target == _targetLength;
        }

        for (int link = _firstLinkOf[source]; link < _firstLinkOf[source + 1]; link++)
        {
            if (_links[link].Target == target)
            {
                return true;
            }
        }

        return false;
    }
}
