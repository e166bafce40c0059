using System.Collections.Concurrent;
using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Work;

namespace Cluster.Engine.Learning.Alignment;

/// <summary>
/// Aligns words by training both directions to agree (Liang, Taskar and Klein, 2006): IBM Model 1 first, then an HMM
/// whose jumps depend on the word left behind. A link counts only as far as both directions believe in it, which
/// keeps one word from collecting many. Training is plain EM, so it needs no seed.
/// </summary>
internal static class WordAligner
{
    /// <summary>The most words in a sentence, as inference is cubic in it.</summary>
    public const int MaxLength = Trellis.MaxLength;

    // Jumps have few parameters, so about this many pairs are enough to estimate them.
    private const int JumpSample = 50_000;
    private const int IndependentRounds = 3;
    private const int JumpRounds = 4;
    private const int StemLength = 5;

    /// <summary>Links each pair's words. No sentence may be empty or longer than <see cref="MaxLength"/>.</summary>
    public static LinkTable Align(EncodedText source, EncodedText target, Symmetrization method, WorkContext work)
    {
        source = source.Map(Stem, work.Area);
        target = target.Map(Stem, work.Area);
        var pairs = PairCounts.FromCooccurrence(source, target, work);
        var forward = new Direction(pairs.SourceTotals, pairs.TargetTotals);
        var reverse = new Direction(pairs.TargetTotals, pairs.SourceTotals);
        var links = new LinkTable(source.Count, work);
        int rounds = IndependentRounds + JumpRounds;
        int sampleStep = (source.Count / JumpSample) + 1;
        long done = 0;
        for (int round = 0; round <= rounds; round++)
        {
            var aligners = new ConcurrentQueue<PairAligner>();
            work.For(links.Shares, NewAligner, (share, aligner) =>
            {
                (int first, int end) = links.Pairs(share);
                for (int pair = first; pair < end && round < rounds; pair++)
                {
                    aligner.Infer(
                        source[pair],
                        target[pair],
                        round >= IndependentRounds,
                        countJumps: pair % sampleStep == 0
                    );
                    aligner.Count(source[pair], target[pair]);
                }

                if (round == rounds)
                {
                    links.Fill(share, pair =>
                    {
                        aligner.Infer(source[pair], target[pair], withJumps: true, countJumps: false);
                        return aligner.Link(source[pair].Length, target[pair].Length, method);
                    });
                }

                long seen = Interlocked.Add(ref done, end - first);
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
