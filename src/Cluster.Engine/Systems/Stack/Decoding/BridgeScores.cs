using System.Runtime.Intrinsics;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems.Stack.IbmModels;

namespace Cluster.Engine.Systems.Stack.Decoding;

/// <summary>
/// Estimates from bigrams how well two target tokens can be bridged: put side by side, or with one or two fillers
/// between them, as "of the" bridges "end" and "day".
/// <para>
/// There are at most 32 fillers, so a token's scores with all of them fit in a short row. A token has rows for going on
/// to a filler and a row for following one. The best bridge is then the largest sum of two rows, which vector
/// instructions find without asking the language model. All scores are weighted. They depend only on the weights, so
/// they are kept from sentence to sentence. Tokens are the language model's ids, and fillers are numbered from 0.
/// </para>
/// </summary>
internal sealed class BridgeScores(StackSystem system, SentenceScorer scorer, PieceStore store)
{
    private const int RowLength = ChannelLexicon.MaxFillers;

    // Where each of a token's three rows starts in its block.
    private const int FillerAfterRow = 0;
    private const int BestPathToFillerRow = RowLength;
    private const int GainAfterFillerRow = 2 * RowLength;
    private const int BlockLength = 3 * RowLength;

    // The blocks are dropped between sentences once this many tokens have one.
    private const int MostBlocks = 1 << 14;

    // No block starts at index 0, so that value can mark a token that has none.
    private const int NoBlock = 0;

    // The cache of gains is direct-mapped, by Fibonacci hashing of the pair of tokens.
    private const int CacheBits = 15;
    private const ulong FibonacciMultiplier = 0x9E3779B97F4A7C15;
    private const ulong NoPair = ulong.MaxValue;

    private readonly NgramTrie _languageModel = system.Ngrams;
    private readonly int _fillerCount = system.Channel.Lexicon.Fillers.Length;
    private readonly int[] _blockOfToken = new int[system.Ngrams.WordCount];
    private readonly Arena<float> _blocks = new();
    private readonly float[] _fillerScores = new float[RowLength];
    private readonly float[] _fillerAfterFiller = new float[RowLength * RowLength];
    private readonly CachedGain[] _gainCache = new CachedGain[1 << CacheBits];
    private float[]? _weights;

    /// <summary>Call it after the scorer has started the sentence.</summary>
    public void StartSentence()
    {
        if (_weights != scorer.Weights || _blocks.Count > MostBlocks * BlockLength)
        {
            Reset();
        }
    }

    public int TokenOf(int filler) => store.Tokens[filler];

    /// <summary>A filler's score without the language model.</summary>
    public float ScoreOf(int filler) => _fillerScores[filler];

    /// <summary>For each filler, the score of <paramref name="second"/> straight after it.</summary>
    public ReadOnlySpan<float> FillerAfterFiller(int second) =>
        _fillerAfterFiller.AsSpan(second * RowLength, RowLength);

    /// <summary>For each filler, its score straight after a token. A row stays valid when more rows are made.</summary>
    public ReadOnlySpan<float> FillerAfter(int token) => Row(token, FillerAfterRow);

    /// <summary>
    /// For each filler, the best score of getting to it from a token, directly or through another filler.
    /// </summary>
    public ReadOnlySpan<float> BestPathToFiller(int token) => Row(token, BestPathToFillerRow);

    /// <summary>For each filler, what a token gains over its unigram score by following it.</summary>
    public ReadOnlySpan<float> GainAfterFiller(int token) => Row(token, GainAfterFillerRow);

    /// <summary>What the right token gains over its unigram score by the best bridge from the left one.</summary>
    public float BestGain(int left, int right)
    {
        ulong pair = ((ulong)left << 32) | (uint)right;
        ref CachedGain cached = ref _gainCache[(pair * FibonacciMultiplier) >> (64 - CacheBits)];
        if (cached.Pair != pair)
        {
            float sideBySide = Bigram(left, right) - Unigram(right);
            float withFillers = LargestSum(BestPathToFiller(left), GainAfterFiller(right));
            cached = new CachedGain(pair, Math.Max(sideBySide, withFillers));
        }

        return cached.Gain;
    }

    /// <summary>
    /// A bit for each filler f for which <c>start + row[f] + otherRow[f] + end</c> reaches a threshold.
    /// </summary>
    public uint FillersReaching(
        float threshold,
        float start,
        ReadOnlySpan<float> row,
        ReadOnlySpan<float> otherRow,
        float end
    )
    {
        uint fillers = 0;
        for (int i = 0; i < RowLength; i += Vector256<float>.Count)
        {
            Vector256<float> sums =
                Vector256.Create(start)
                + Vector256.Create(row[i..])
                + Vector256.Create(otherRow[i..])
                + Vector256.Create(end);
            Vector256<float> reaches = Vector256.GreaterThanOrEqual(sums, Vector256.Create(threshold));
            fillers |= reaches.ExtractMostSignificantBits() << i;
        }

        uint existingFillers = (uint)((1UL << _fillerCount) - 1);
        return fillers & existingFillers;
    }

    private static float LargestSum(ReadOnlySpan<float> row, ReadOnlySpan<float> otherRow)
    {
        var best = Vector128.Create(float.NegativeInfinity);
        for (int i = 0; i < RowLength; i += Vector128<float>.Count)
        {
            best = Vector128.MaxNative(best, Vector128.Create(row[i..]) + Vector128.Create(otherRow[i..]));
        }

        return Math.Max(Math.Max(best[0], best[1]), Math.Max(best[2], best[3]));
    }

    /// <summary>Forgets all that was worked out for tokens, and scores the fillers with the current weights.</summary>
    private void Reset()
    {
        _weights = scorer.Weights;
        _blocks.Count = NoBlock + 1;
        Array.Clear(_blockOfToken);
        Array.Fill(_gainCache, new CachedGain(NoPair, 0));
        for (int second = 0; second < _fillerCount; second++)
        {
            _fillerScores[second] = scorer.EstimateWord(second);
            for (int first = 0; first < _fillerCount; first++)
            {
                _fillerAfterFiller[(second * RowLength) + first] =
                    _fillerScores[second] + Bigram(TokenOf(first), TokenOf(second));
            }
        }
    }

    private float Unigram(int token) => scorer.LanguageModelWeight * _languageModel.Unigram(token).LogProb;

    private float Bigram(int left, int right)
    {
        uint state = _languageModel.Unigram(left).NextState;
        return scorer.LanguageModelWeight * _languageModel.Score(ref state, right);
    }

    private ReadOnlySpan<float> Row(int token, int rowOffset)
    {
        int block = _blockOfToken[token];
        if (block == NoBlock)
        {
            block = AddBlock(token);
        }

        return _blocks.Items.Slice(block + rowOffset, RowLength);
    }

    /// <summary>Works out a token's three rows, and returns where they start.</summary>
    private int AddBlock(int token)
    {
        int start = _blocks.Count;
        _blockOfToken[token] = start;
        Span<float> block = _blocks.Add(BlockLength);
        block.Fill(float.NegativeInfinity);
        Span<float> fillerAfter = block.Slice(FillerAfterRow, RowLength);
        Span<float> bestPath = block.Slice(BestPathToFillerRow, RowLength);
        Span<float> gainAfterFiller = block.Slice(GainAfterFillerRow, RowLength);
        for (int filler = 0; filler < _fillerCount; filler++)
        {
            fillerAfter[filler] = _fillerScores[filler] + Bigram(token, TokenOf(filler));
            bestPath[filler] = fillerAfter[filler];
            gainAfterFiller[filler] = Bigram(TokenOf(filler), token) - Unigram(token);
        }

        for (int first = 0; first < _fillerCount; first++)
        {
            for (int second = 0; second < _fillerCount; second++)
            {
                bestPath[second] = Math.Max(bestPath[second], fillerAfter[first] + FillerAfterFiller(second)[first]);
            }
        }

        return start;
    }

    private readonly record struct CachedGain(ulong Pair, float Gain);
}
