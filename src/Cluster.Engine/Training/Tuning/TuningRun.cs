using System.Globalization;
using Cluster.Engine.Evaluation;
using Cluster.Engine.Models;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Plans;

namespace Cluster.Engine.Training.Tuning;

/// <summary>
/// The plan of tuning. A round translates the dev set into n-best lists, adds them to a pool of candidates, and has the
/// optimiser find the weights that choose best from that pool. The rounds end when one finds no new candidate, or after
/// <see cref="MostRounds"/>. A last stage translates with the best round's weights, for the score that is reported.
/// </summary>
/// <remarks>It needs the model's manifest, but none of its parts. <see cref="TuningWorker"/> runs the tasks.</remarks>
internal sealed class TuningRun : IPlan<ModelOutcome>
{
    /// <summary>The lines of the dev set that one task translates.</summary>
    public const int LinesPerTask = 32;

    private const int MostRounds = 8;
    private const int ProgressScoreDecimals = 2;
    private const int ReportedScoreDecimals = 4;

    private readonly TuningSpec _spec;
    private readonly ModelManifest _manifest;
    private readonly SystemSettings _system;
    private readonly Metric _metric;
    private readonly CandidatePool _pool;
    private readonly List<double> _roundScores = [];
    private StageKind _kind = StageKind.List;
    private int _stage;
    private float[] _weights;
    private ScoredWeights _bestRound = new([], double.NegativeInfinity);
    private SystemSettings? _tuned;

    public TuningRun(TuningSpec spec, ModelManifest manifest)
    {
        _spec = spec;
        _manifest = manifest;
        _system = manifest.System(spec.System);
        _metric = DevMetric.For(spec, manifest);
        _weights = [.. UntunedWeights.Select(weight => (float)weight.Value)];
        _pool = new CandidatePool(_weights.Length, _metric.StatisticCount);
    }

    public bool Finished => _tuned is not null;

    public int TaskCount
    {
        get
        {
            if (_kind == StageKind.Optimize)
            {
                return _spec.Optimizer == TuningSpec.Mert ? Mert.Starts : Mira.Runs;
            }

            return (_spec.Sources.Count + LinesPerTask - 1) / LinesPerTask;
        }
    }

    public byte[] Shared => TuningBytes.WriteStageInput(new StageInput(_kind, _stage, _weights));

    /// <summary>The new candidates of each round so far. Only the optimiser needs them.</summary>
    public IReadOnlyList<byte[]> Gathered => _kind == StageKind.Optimize ? _pool.Rounds : [];

    public WorkProgress Progress
    {
        get
        {
            int roundsDone = Finished ? MostRounds : _roundScores.Count;
            return new WorkProgress("Tuning", roundsDone, MostRounds, "rounds", [.. _roundScores]);
        }
    }

    /// <summary>The system's settings with the tuned weights, once the run has finished.</summary>
    public SystemSettings Tuned => _tuned ?? throw new InvalidOperationException("The run has not finished.");

    public ModelOutcome Outcome => new(_manifest.With(Tuned), NewParts: []);

    /// <summary>Every run starts from these, so that tuning a model a second time gives the same weights.</summary>
    private IReadOnlyList<FeatureWeight> UntunedWeights => _system.Untuned ?? _system.Weights;

    public void Advance(IReadOnlyList<byte[]> results)
    {
        switch (_kind)
        {
            case StageKind.List:
                FinishListing(ReadLists(results));
                break;
            case StageKind.Optimize:
                FinishOptimizing([.. results.Select(TuningBytes.ReadWeights)]);
                break;
            case StageKind.Check:
                FinishChecking(ReadLists(results));
                break;
        }

        _stage++;
    }

    /// <summary>The shortest decimal that converts back to exactly this float: 0.1, and not 0.10000000149.</summary>
    private static double ShortestDecimal(float value) =>
        double.Parse(value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private void FinishListing(float[][] lists)
    {
        double score = ScoreOfBestCandidates(lists);
        _roundScores.Add(Math.Round(score, ProgressScoreDecimals));
        if (score > _bestRound.Score)
        {
            _bestRound = new ScoredWeights(_weights, score);
        }

        int newCandidates = _pool.AddRound(lists);
        if (newCandidates == 0 || _roundScores.Count == MostRounds)
        {
            _weights = _bestRound.Weights;
            _kind = StageKind.Check;
        }
        else
        {
            _kind = StageKind.Optimize;
        }
    }

    /// <summary>MERT keeps the best of its starting points, and MIRA averages its runs.</summary>
    private void FinishOptimizing(ScoredWeights[] found)
    {
        _weights = _spec.Optimizer == TuningSpec.Mert ? found.MaxBy(run => run.Score).Weights : Average(found);
        _kind = StageKind.List;
    }

    private void FinishChecking(float[][] lists)
    {
        double score = Math.Round(ScoreOfBestCandidates(lists), ReportedScoreDecimals);
        IEnumerable<FeatureWeight> tunedWeights = UntunedWeights.Zip(_weights, (feature, value) =>
            feature with
            {
                Value = ShortestDecimal(value),
            }
        );
        _tuned = _system with
        {
            Weights = [.. tunedWeights],
            Dev = new DevScore(_spec.Metric, score),
            Untuned = UntunedWeights,
        };
    }

    /// <summary>The n-best list of each sentence of the dev set, as rows of features and statistics.</summary>
    private float[][] ReadLists(IReadOnlyList<byte[]> results)
    {
        int width = _weights.Length + _metric.StatisticCount;
        return [.. results.SelectMany(result => TuningBytes.ReadLists(result, width))];
    }

    /// <summary>The corpus score of the first row of each list, which is the decoder's own choice.</summary>
    private double ScoreOfBestCandidates(float[][] lists)
    {
        int firstStatistic = _weights.Length;
        double[] statistics = new double[_metric.StatisticCount];
        foreach (float[] rows in lists)
        {
            for (int i = 0; i < statistics.Length; i++)
            {
                statistics[i] += rows[firstStatistic + i];
            }
        }

        return _metric.Score(statistics);
    }

    private float[] Average(ScoredWeights[] runs)
    {
        float[] average = new float[_weights.Length];
        for (int feature = 0; feature < average.Length; feature++)
        {
            average[feature] = (float)runs.Average(run => (double)run.Weights[feature]);
        }

        return average;
    }
}
