using System.Runtime.CompilerServices;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Models.Lexicons;

/// <summary>
/// One translation of a source phrase, read in place from a <see cref="PhraseTable"/>. Its bytes are, in order:
/// <list type="number">
/// <item>its scores, which are natural logs or counts, as the table's <see cref="ScoreLayout"/> stores them;</item>
/// <item>in the same form, the log10 probability of its words with no context;</item>
/// <item>the index of its reordering scores among the table's, as a <see cref="Varint"/>;</item>
/// <item>a list of varints with its target words;</item>
/// <item>a list of varints with its links, each made by <see cref="PackLink"/>.</item>
/// </list>
/// </summary>
internal readonly unsafe ref struct PhraseRecord(byte* start, ScoreLayout layout, ReorderingScores* reorderings)
{
    /// <summary>The most words on either side of a phrase pair.</summary>
    public const int MaxLength = 32;

    /// <summary>The log10 probability of the target words with no context.</summary>
    public float LanguageModelEstimate => Score(layout.Count);

    public ref readonly ReorderingScores Reordering
    {
        get
        {
            byte* at = ReorderingIndexStart;
            int index = Varint.Read(ref at);
            return ref reorderings[index];
        }
    }

    public int TargetLength
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            byte* at = WordsStart;
            return Varint.Read(ref at);
        }
    }

    private byte* ReorderingIndexStart => start + (layout.Bytes * (layout.Count + 1));

    private byte* WordsStart
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            byte* at = ReorderingIndexStart;
            Varint.Read(ref at);
            return at;
        }
    }

    /// <summary>A link within a pair as one number, which is small because phrases are short.</summary>
    public static int PackLink(WordLink link, int targetLength) => (link.Source * targetLength) + link.Target;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Score(int index) => layout.Read(start, index);

    /// <summary>Copies the first scores into a buffer, as many as it has room for, and returns it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<float> Scores(Span<float> buffer)
    {
        for (int index = 0; index < buffer.Length; index++)
        {
            buffer[index] = Score(index);
        }

        return buffer;
    }

    /// <summary>Copies the target words into a buffer and returns the filled part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<int> Words(Span<int> buffer)
    {
        byte* at = WordsStart;
        Span<int> words = buffer[..Varint.Read(ref at)];
        foreach (ref int word in words)
        {
            word = Varint.Read(ref at);
        }

        return words;
    }

    /// <summary>Adds the links, counted within the pair, in order of source and target.</summary>
    public void AddLinks(List<WordLink> links)
    {
        byte* at = WordsStart;
        int targetLength = Varint.SkipList(ref at);
        int linkCount = Varint.Read(ref at);
        for (int link = 0; link < linkCount; link++)
        {
            (int source, int target) = Math.DivRem(Varint.Read(ref at), targetLength);
            links.Add(new WordLink(source, target));
        }
    }
}
