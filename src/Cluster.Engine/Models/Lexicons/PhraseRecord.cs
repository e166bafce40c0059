using Cluster.Engine.Primitives;

namespace Cluster.Engine.Models.Lexicons;

/// <summary>
/// One translation of a source phrase, read in place. After its length in bytes come its scores (natural logs
/// or counts) and the log10 probability of its words with no context, as its <see cref="ScoreLayout"/> says, and then as varints the index of its
/// reordering scores, its words, and its links, each <c>source × target length + target</c>.
/// </summary>
internal readonly unsafe ref struct PhraseRecord(byte* start, ScoreLayout layout, ReorderingScores* reorderings)
{
    /// <summary>The most words on either side of a phrase pair.</summary>
    public const int MaxLength = 32;

    public float LanguageModelEstimate => Score(layout.Count);

    public ref readonly ReorderingScores Reordering
    {
        get
        {
            byte* at = Tail;
            int index = Varint.Read(ref at);
            return ref reorderings[index];
        }
    }

    public int TargetLength
    {
        get
        {
            byte* at = Tail;
            Varint.Read(ref at);
            return Varint.Read(ref at);
        }
    }

    private byte* Tail => start + (layout.Bytes * (layout.Count + 1));

    public float Score(int index) =>
        layout.Bytes == sizeof(float) ? ((float*)start)[index] : ((short*)start)[index] * (1 / ScoreLayout.Steps);

    /// <summary>Copies the target words into a buffer and returns the filled part.</summary>
    public Span<int> Words(Span<int> buffer)
    {
        byte* at = Tail;
        Varint.Read(ref at);
        return ReadList(at, buffer);
    }

    /// <summary>Adds the links, in order of source and target.</summary>
    public void AddLinks(List<WordLink> links)
    {
        byte* at = Tail;
        Varint.Read(ref at);
        int length = Varint.Read(ref at);
        for (int word = 0; word < length; word++)
        {
            Varint.Read(ref at);
        }

        for (int count = Varint.Read(ref at); count > 0; count--)
        {
            (int source, int target) = Math.DivRem(Varint.Read(ref at), length);
            links.Add(new WordLink(source, target));
        }
    }

    private static Span<int> ReadList(byte* at, Span<int> buffer)
    {
        Span<int> items = buffer[..Varint.Read(ref at)];
        foreach (ref int item in items)
        {
            item = Varint.Read(ref at);
        }

        return items;
    }
}
