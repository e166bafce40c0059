using System.Runtime.Intrinsics;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems.Stack.IbmModels;

namespace Cluster.Engine.Systems.Stack;

/// <summary>
/// Estimates from bigrams how well two target tokens join, directly or across one or two fillers. A token has a row of
/// scores for going on to each filler and for following it, so the best bridge is the largest sum of two rows.
/// All scores are weighted, and depend only on the weights, so they are kept from sentence to sentence.
/// </summary>
internal sealed class Bridges(StackSystem system, Sentence sentence, Pieces pieces)
{
    private const int Width = ChannelLexicon.MaxFillers;
    private const int CacheBits = 15;
    private const int MaxRows = 1 << 14;

    private readonly NgramTrie _languageModel = system.LanguageModel;
    private readonly int[] _rowsOf = new int[system.LanguageModel.WordCount];
    private readonly Arena<float> _rows = new();
    private readonly float[] _costs = new float[Width];
    private readonly float[] _steps = new float[Width * Width];
    private readonly (ulong Pair, float Gain)[] _cache = new (ulong, float)[1 << CacheBits];
    private float[]? _weights;

    public int Fillers { get; } = system.Channel.Lexicon.Fillers.Length;

    /// <summary>Call it when the sentence has started.</summary>
    public void StartSentence()
    {
        if (_weights != sentence.Weights || _rows.Count > MaxRows * 3 * Width)
        {
            _weights = sentence.Weights;
            _rows.Count = 1;
            Array.Clear(_rowsOf);
            Array.Fill(_cache, (ulong.MaxValue, 0));
            for (int filler = 0; filler < Fillers; filler++)
            {
                _costs[filler] = sentence.Estimate(filler);
                for (int before = 0; before < Fillers; before++)
                {
                    _steps[(filler * Width) + before] = _costs[filler] + Bigram(Token(before), Token(filler));
                }
            }
        }
    }

    public int Token(int filler) => pieces.Tokens[filler];

    /// <summary>A filler's score without the language model.</summary>
    public float Cost(int filler) => _costs[filler];

    /// <summary>The score of a filler straight after each other.</summary>
    public ReadOnlySpan<float> StepsTo(int second) => _steps.AsSpan(second * Width, Width);

    /// <summary>A bit for each filler whose sum, of <paramref name="start"/>, its score in two rows and <paramref name="end"/>, reaches the threshold.</summary>
    public uint Reaching(float start, ReadOnlySpan<float> a, ReadOnlySpan<float> b, float end, float threshold)
    {
        uint bits = 0;
        for (int i = 0; i < Width; i += Vector256<float>.Count)
        {
            Vector256<float> sums =
                Vector256.Create(start) + Vector256.Create(a[i..]) + Vector256.Create(b[i..]) + Vector256.Create(end);
            bits |= Vector256.GreaterThanOrEqual(sums, Vector256.Create(threshold)).ExtractMostSignificantBits() << i;
        }

        return bits & (uint)((1UL << Fillers) - 1);
    }

    /// <summary>The score of each filler straight after a token. Rows stay valid when more are made.</summary>
    public ReadOnlySpan<float> After(int token) => Row(token, 0);

    /// <summary>The score of each filler after a token, with the best other filler between them if that is better.</summary>
    public ReadOnlySpan<float> Reach(int token) => Row(token, 1);

    /// <summary>What a token gains over its unigram score by following each filler.</summary>
    public ReadOnlySpan<float> Before(int token) => Row(token, 2);

    /// <summary>What the right token gains over its unigram score by the best bridge from the left one.</summary>
    public float Gain(int left, int right)
    {
        ulong pair = ((ulong)left << 32) | (uint)right;
        ref (ulong Pair, float Gain) cached = ref _cache[(pair * 0x9E3779B97F4A7C15) >> (64 - CacheBits)];
        if (cached.Pair != pair)
        {
            cached = (pair, Math.Max(Bigram(left, right) - Unigram(right), BestSum(Reach(left), Before(right))));
        }

        return cached.Gain;
    }

    private static float BestSum(ReadOnlySpan<float> a, ReadOnlySpan<float> b)
    {
        var best = Vector128.Create(float.NegativeInfinity);
        for (int i = 0; i < Width; i += 4)
        {
            best = Vector128.MaxNative(best, Vector128.Create(a[i..]) + Vector128.Create(b[i..]));
        }

        return Math.Max(Math.Max(best[0], best[1]), Math.Max(best[2], best[3]));
    }

    private float Unigram(int token) => sentence.LanguageModelWeight * _languageModel.Unigram(token).LogProb;

    private float Bigram(int left, int right)
    {
        uint state = _languageModel.Unigram(left).Next;
        return sentence.LanguageModelWeight * _languageModel.Score(ref state, right);
    }

    private ReadOnlySpan<float> Row(int token, int row)
    {
        int start = _rowsOf[token] > 0 ? _rowsOf[token] : AddRows(token);
        return _rows.Items.Slice(start + (row * Width), Width);
    }

    private int AddRows(int token)
    {
        Span<float> rows = stackalloc float[3 * Width];
        rows.Fill(float.NegativeInfinity);
        for (int filler = 0; filler < Fillers; filler++)
        {
            rows[filler] = rows[Width + filler] = _costs[filler] + Bigram(token, Token(filler));
            rows[(2 * Width) + filler] = Bigram(Token(filler), token) - Unigram(token);
        }

        for (int first = 0; first < Fillers; first++)
        {
            for (int second = 0; second < Fillers; second++)
            {
                rows[Width + second] = Math.Max(rows[Width + second], rows[first] + StepsTo(second)[first]);
            }
        }

        rows.CopyTo(_rows.Add(rows.Length));
        return _rowsOf[token] = _rows.Count - rows.Length;
    }
}
