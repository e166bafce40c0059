using System.Runtime.CompilerServices;
using Cluster.Engine.Models;
using Cluster.Engine.Models.Lexicons;

namespace Cluster.Engine.Systems.Phrase.Features;

/// <summary>
/// A source phrase and one translation of it, as a stateless feature sees them. The pair may come from the phrase
/// table, from corrections or from a glossary, or it may copy a word. Its spans are valid only during the call.
/// </summary>
internal readonly ref struct PhrasePairView
{
    // The target words are either given, or still packed in a record, and then there is a buffer to unpack them into.
    private readonly ReadOnlySpan<int> _givenTarget;
    private readonly PhraseRecord _record;
    private readonly int[]? _wordBuffer;

    public PhrasePairView(
        ReadOnlySpan<int> source,
        ReadOnlySpan<int> target,
        ReadOnlySpan<float> tableScores,
        string? copiedToken = null
    )
    {
        Source = source;
        _givenTarget = target;
        TargetLength = target.Length;
        TableScores = tableScores;
        CopiedToken = copiedToken;
    }

    /// <summary>
    /// A pair that is read in place from the table. Search scores many of these and unpacking words is slow, so that is
    /// put off until a feature asks for them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PhrasePairView(ReadOnlySpan<int> source, PhraseRecord record, int[] wordBuffer, float[] scoreBuffer)
    {
        Source = source;
        _record = record;
        _wordBuffer = wordBuffer;
        TargetLength = record.TargetLength;
        TableScores = record.Scores(scoreBuffer);
    }

    /// <summary>Ids in the source vocabulary. A word that it lacks is <see cref="Vocabulary.Unknown"/>.</summary>
    public ReadOnlySpan<int> Source { get; }

    /// <summary>Ids in the target vocabulary. A word that it lacks is negative, or lies beyond its last id.</summary>
    public ReadOnlySpan<int> Target => _wordBuffer is null ? _givenTarget : _record.Words(_wordBuffer);

    /// <summary>The number of target words, which costs less to ask for than <see cref="Target"/>.</summary>
    public int TargetLength { get; }

    /// <summary>The pair's scores, in the order of the phrase table. A copied word has none.</summary>
    public ReadOnlySpan<float> TableScores { get; }

    /// <summary>The source token, if the pair copies it for want of a translation.</summary>
    public string? CopiedToken { get; }
}
