using System.Collections.Concurrent;
using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Primitives;
using Cluster.Engine.Work;

namespace Cluster.Engine.Learning.Alignment;

/// <summary>
/// Finds which words of a parallel corpus translate each other, by training a model for each direction so that the two
/// agree (Liang, Taskar and Klein, 2006). The first rounds of EM train IBM Model 1, and the later ones an HMM whose
/// jumps depend on the word that they leave. A link counts only as far as both directions believe in it, which keeps a
/// rare word from collecting many. A last pass chooses the links. Nothing is random, so it needs no seed.
/// </summary>
internal sealed class WordAligner
{
    /// <summary>The most words in a sentence, as the time of inference is cubic in it.</summary>
    public const int MaxLength = Trellis.MaxLength;

    private const int Model1Rounds = 3;
    private const int HmmRounds = 4;

    /// <summary>The rounds of EM, and the pass that chooses the links.</summary>
    private const int Passes = Model1Rounds + HmmRounds + 1;

    /// <summary>Jumps have few parameters, so about this many pairs are enough to estimate them.</summary>
    private const int JumpSampleSize = 50_000;
    private const int StemLength = 5;

    private readonly EncodedText _source;
    private readonly EncodedText _target;
    private readonly WorkContext _work;
    private readonly PairCounts _pairCounts;
    private readonly DirectionalModel _forward;
    private readonly DirectionalModel _reverse;
    private readonly LinkTable _links;
    private long _pairsVisited;

    private WordAligner(EncodedText source, EncodedText target, WorkContext work)
    {
        _source = source.Map(Stem, work.Area);
        _target = target.Map(Stem, work.Area);
        _work = work;
        _pairCounts = PairCounts.FromCooccurrence(_source, _target, work);
        _forward = new DirectionalModel(_pairCounts.SourceTotals, _pairCounts.TargetTotals);
        _reverse = new DirectionalModel(_pairCounts.TargetTotals, _pairCounts.SourceTotals);
        _links = new LinkTable(source.Count, work);
    }

    /// <summary>Links each pair's words. No sentence may be empty or longer than <see cref="MaxLength"/>.</summary>
    public static LinkTable Align(EncodedText source, EncodedText target, Symmetrization method, WorkContext work)
    {
        var aligner = new WordAligner(source, target, work);
        for (int round = 0; round < Model1Rounds + HmmRounds; round++)
        {
            aligner.RunEmRound(useHmm: round >= Model1Rounds);
        }

        return aligner.ChooseLinks(method);
    }

    /// <summary>Stands in for a lemma where words inflect at the end, so that rare forms share their counts.</summary>
    private static string Stem(string word) => word[..Math.Min(word.Length, StemLength)].ToLowerInvariant();

    private void RunEmRound(bool useHmm)
    {
        var aligners = new ConcurrentQueue<PairAligner>();
        _work.For(_links.ShareCount, StartThread, (share, aligner) => CountShare(share, aligner, useHmm));

        _pairCounts.FinishRound(_work);
        _forward.Estimate([.. aligners.Select(aligner => aligner.ForwardCounts)]);
        _reverse.Estimate([.. aligners.Select(aligner => aligner.ReverseCounts)]);

        PairAligner StartThread()
        {
            PairAligner aligner = NewPairAligner();
            aligners.Enqueue(aligner);
            return aligner;
        }
    }

    private void CountShare(int share, PairAligner aligner, bool useHmm)
    {
        int jumpSampleStep = (_source.Count / JumpSampleSize) + 1;
        PairRange pairs = _links.PairsOfShare(share);
        for (int pair = pairs.First; pair < pairs.End; pair++)
        {
            aligner.Infer(_source[pair], _target[pair], useHmm, countJumps: pair % jumpSampleStep == 0);
            aligner.Count(_source[pair], _target[pair]);
        }

        ReportProgress(share);
    }

    private LinkTable ChooseLinks(Symmetrization method)
    {
        _work.For(_links.ShareCount, NewPairAligner, (share, aligner) =>
        {
            _links.Fill(share, pair => LinkPair(pair, aligner, method));
            ReportProgress(share);
        });
        return _links;
    }

    private WordLink[] LinkPair(int pair, PairAligner aligner, Symmetrization method)
    {
        aligner.Infer(_source[pair], _target[pair], useHmm: true, countJumps: false);
        return aligner.Link(_source[pair].Length, _target[pair].Length, method);
    }

    private PairAligner NewPairAligner() => new(_pairCounts, _forward, _reverse);

    private void ReportProgress(int finishedShare)
    {
        long visited = Interlocked.Add(ref _pairsVisited, _links.PairsOfShare(finishedShare).Count);
        _work.Progress(new WorkProgress("Aligning words", visited / Passes, _source.Count, "pairs"));
    }
}
