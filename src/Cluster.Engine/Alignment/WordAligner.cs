using System.Collections.Concurrent;
using Cluster.Engine.Corpora;

namespace Cluster.Engine.Alignment;

/// <summary>
/// Aligns words by training both directions to agree (Liang, Taskar and Klein, 2006): IBM Model 1 first, then an HMM
/// whose jumps depend on the word left behind. A link counts only as far as both directions believe in it, which
/// keeps one word from collecting many. Training is plain EM, so it needs no seed.
/// </summary>
internal static class WordAligner
{
    /// <summary>The most words in a sentence, as inference is cubic in it.</summary>
    public const int MaxLength = Trellis.MaxLength;

    private const int PairsPerShare = 256;

    // Jumps have few parameters, so about this many pairs are enough to estimate them.
    private const int JumpSample = 50_000;
    private const int IndependentRounds = 3;
    private const int JumpRounds = 4;
    private const int StemLength = 5;

    /// <summary>Returns each pair's links in order of source and target. No sentence may be empty or longer than <see cref="MaxLength"/>.</summary>
    public static WordLink[][] Align(EncodedText source, EncodedText target, Symmetrization method, WorkContext work)
    {
        source = source.Map(Stem);
        target = target.Map(Stem);
        var pairs = PairCounts.FromCooccurrence(source, target, work);
        var forward = new Direction(pairs.SourceTotals, pairs.TargetTotals);
        var reverse = new Direction(pairs.TargetTotals, pairs.SourceTotals);
        var links = new WordLink[source.Count][];
        int rounds = IndependentRounds + JumpRounds;
        int sampleStep = (source.Count / JumpSample) + 1;
        long done = 0;
        for (int round = 0; round <= rounds; round++)
        {
            var aligners = new ConcurrentQueue<PairAligner>();
            work.For((source.Count + PairsPerShare - 1) / PairsPerShare, NewAligner, (share, aligner) =>
            {
                int end = Math.Min(source.Count, (share + 1) * PairsPerShare);
                for (int pair = share * PairsPerShare; pair < end; pair++)
                {
                    aligner.Infer(source[pair], target[pair], round >= IndependentRounds, round < rounds && pair % sampleStep == 0);
                    if (round < rounds)
                    {
                        aligner.Count(source[pair], target[pair]);
                    }
                    else
                    {
                        links[pair] = aligner.Link(source[pair].Length, target[pair].Length, method);
                    }
                }

                long seen = Interlocked.Add(ref done, end - (share * PairsPerShare));
                work.Progress(new WorkProgress("Aligning words", seen / (rounds + 1), source.Count, "pairs"));
            });
            if (round < rounds)
            {
                pairs.Advance(work);
                forward.Estimate([.. aligners.Select(aligner => aligner.ForwardCounts)]);
                reverse.Estimate([.. aligners.Select(aligner => aligner.ReverseCounts)]);
            }

            PairAligner NewAligner()
            {
                var aligner = new PairAligner(pairs, forward, reverse);
                aligners.Enqueue(aligner);
                return aligner;
            }
        }

        return links;
    }

    /// <summary>Stands in for a lemma in any language that inflects at the end, so that rare forms share their counts.</summary>
    private static string Stem(string word) => word[..Math.Min(word.Length, StemLength)].ToLowerInvariant();
}
