using System.IO.Hashing;
using System.Runtime.InteropServices;
using Cluster.Engine.Learning.Alignment;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Training;

/// <summary>Chooses the pairs to learn from, and those to hold out for tuning.</summary>
internal static class PairFilter
{
    private const int AbsurdRatio = 9;
    private const int MostHeldOut = 1000;
    private const int FewestHeldOut = 20;

    /// <summary>Why a pair cannot be used, or null if it can.</summary>
    public static string? Objection(int sourceLength, int targetLength) => (Math.Min(sourceLength, targetLength), Math.Max(sourceLength, targetLength)) switch
    {
        (0, _) => "with an empty side",
        (_, > WordAligner.MaxLength) => $"with more than {WordAligner.MaxLength} tokens on a side",
        (int shorter, int longer) when longer > AbsurdRatio * shorter => $"with one side over {AbsurdRatio} times as long as the other",
        _ => null,
    };

    /// <summary>
    /// Splits off a tenth of the distinct pairs, up to a thousand, or none if that would be too few to tune on. Every copy of
    /// a held-out pair leaves training, so the commonest pairs, which a model must not miss, are never chosen.
    /// </summary>
    public static (int[] Training, int[] HeldOut) HoldOut(Bitext corpus, int[] usable, int seed)
    {
        ulong[] hashes = [.. usable.Select(line => XxHash3.HashToUInt64(MemoryMarshal.AsBytes($"{corpus.Source[line]}\n{corpus.Target[line]}".AsSpan())))];
        (ulong Hash, int Copies)[] distinct = [.. hashes.CountBy(hash => hash).Select(pair => (pair.Key, pair.Value))];
        int count = Math.Min(MostHeldOut, distinct.Length / 10);
        if (count < FewestHeldOut)
        {
            return (usable, []);
        }

        new SeededRandom((ulong)seed).Shuffle(distinct.AsSpan());
        HashSet<ulong> taken = [.. distinct.OrderBy(pair => pair.Copies).Take(count).Select(pair => pair.Hash)];
        int[] training = [.. usable.Where((_, i) => !taken.Contains(hashes[i]))];
        return (training, [.. usable.Where((_, i) => taken.Remove(hashes[i]))]);
    }
}
