using System.IO.Hashing;
using System.Runtime.InteropServices;
using Cluster.Engine.Learning.Alignment;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Training;

/// <summary>
/// Which pairs of a corpus are learned from, held out for tuning, or skipped. Lines are counted from 0.
/// </summary>
/// <param name="Usable">The lines that were not skipped.</param>
/// <param name="Training">The usable lines, less every copy of a held-out pair.</param>
/// <param name="HeldOut">The lines to tune on, or none if the job has a dev set or is not tuned.</param>
/// <param name="Skipped">The other lines, by reason.</param>
internal sealed record CorpusSplit(int[] Usable, int[] Training, int[] HeldOut, SkippedPairs[] Skipped)
{
    private const int MostLengthRatio = 9;
    private const int PairsPerHeldOut = 10;
    private const int MostHeldOut = 1000;
    private const int FewestHeldOut = 20;

    /// <exception cref="MtcException">The job has a corpus, and none of its pairs is usable.</exception>
    public static CorpusSplit Of(TrainingJob job, TrainingText text)
    {
        ILookup<string?, int> linesByReason = Enumerable
            .Range(0, text.Source.Count)
            .ToLookup(line => ReasonToSkip(text.Source[line].Length, text.Target[line].Length));
        int[] usable = [.. linesByReason[null]];
        List<SkippedPairs> skipped = [];
        foreach (IGrouping<string?, int> lines in linesByReason)
        {
            if (lines.Key is { } reason)
            {
                skipped.Add(new SkippedPairs(reason, lines.Count(), FirstLine: lines.First() + 1));
            }
        }

        if (usable.Length == 0 && job.Corpus != Bitext.None)
        {
            string reasons = string.Join(", ", skipped.Select(pairs => $"{pairs.Count} {pairs.Reason}"));
            throw new MtcException(
                $"{job.Corpus.Name} have no usable pair: {reasons}. Give one sentence a line on each side."
            );
        }

        var split = new CorpusSplit(usable, Training: usable, HeldOut: [], [.. skipped]);
        bool needsDevSet = job.Tune && job.Dev is null;
        return needsDevSet ? split.HoldOut(job.Corpus, job.Seed) : split;
    }

    /// <summary>Why a pair with these numbers of tokens cannot be used, or null if it can.</summary>
    public static string? ReasonToSkip(int sourceLength, int targetLength)
    {
        int shorter = Math.Min(sourceLength, targetLength);
        int longer = Math.Max(sourceLength, targetLength);
        if (shorter == 0)
        {
            return "with an empty side";
        }

        if (longer > WordAligner.MaxLength)
        {
            return $"with more than {WordAligner.MaxLength} tokens on a side";
        }

        return longer > MostLengthRatio * shorter
            ? $"with one side over {MostLengthRatio} times as long as the other"
            : null;
    }

    /// <summary>
    /// Splits off a tenth of the distinct pairs, up to a thousand, or none if that would be too few to tune on. Every
    /// copy of a held-out pair leaves training, so those with the fewest copies are chosen: a model must not miss
    /// common pairs.
    /// </summary>
    public CorpusSplit HoldOut(Bitext corpus, int seed)
    {
        ulong[] hashes = Array.ConvertAll(Usable, line => HashOfPair(corpus, line));
        KeyValuePair<ulong, int>[] copiesByHash = [.. hashes.CountBy(hash => hash)];
        int count = Math.Min(MostHeldOut, copiesByHash.Length / PairsPerHeldOut);
        if (count < FewestHeldOut)
        {
            return this;
        }

        new SeededRandom((ulong)seed).Shuffle(copiesByHash.AsSpan());
        HashSet<ulong> chosen = [.. copiesByHash.OrderBy(pair => pair.Value).Take(count).Select(pair => pair.Key)];
        HashSet<ulong> alreadyHeldOut = [];
        List<int> training = [];
        List<int> heldOut = [];
        for (int index = 0; index < Usable.Length; index++)
        {
            if (!chosen.Contains(hashes[index]))
            {
                training.Add(Usable[index]);
            }
            else if (alreadyHeldOut.Add(hashes[index]))
            {
                heldOut.Add(Usable[index]);
            }
        }

        return this with
        {
            Training = [.. training],
            HeldOut = [.. heldOut],
        };
    }

    private static ulong HashOfPair(Bitext corpus, int line)
    {
        string pair = $"{corpus.Source[line]}\n{corpus.Target[line]}";
        return XxHash3.HashToUInt64(MemoryMarshal.AsBytes(pair.AsSpan()));
    }
}
