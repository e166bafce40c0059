using System.Globalization;
using Cluster.Engine.Evaluation;
using Cluster.Engine.Models;
using Cluster.Engine.Work;

namespace Cluster.Engine.Training.Tuning;

/// <summary>What the tasks of a stage do.</summary>
internal enum StageKind
{
    /// <summary>Make n-best lists for a batch of the dev set.</summary>
    List,

    /// <summary>Run the optimiser once over the pooled lists.</summary>
    Optimize,

    /// <summary>Translate a batch exactly as a user would, for the reported score.</summary>
    Check,
}

/// <summary>
/// The coordinating side of tuning: rounds of listing and optimising, then a check of the best round's weights.
/// Its state is a pure function of the results given to it, so it is recovered by giving them again, and it does not
/// matter which threads or nodes ran the tasks. It needs no model data.
/// </summary>
internal sealed class TuningRun
{
    public const int LinesPerTask = 32;

    private const int MostRounds = 8;

    private readonly TuningSpec _spec;
    private readonly SystemSettings _system;
    private readonly Metric _metric;
    private readonly CandidatePool _pool;
    private readonly List<double> _scores = [];
    private StageKind _kind;
    private float[] _weights;
    private (float[] Weights, double Score) _best = ([], double.NegativeInfinity);
    private int _round;
    private SystemSettings? _result;

    public TuningRun(TuningSpec spec, ModelManifest manifest)
    {
        _spec = spec;
        _system = manifest.System(spec.System);
        _metric = DevMetric.For(spec, manifest);
        _weights = [.. Untuned.Select(weight => (float)weight.Value)];
        _pool = new CandidatePool(_weights.Length, _metric.StatisticCount);
    }

    public bool Finished => _result is not null;

    public int Stage { get; private set; }

    public int TaskCount =>
        Finished ? 0
        : _kind != StageKind.Optimize ? (_spec.Sources.Count + LinesPerTask - 1) / LinesPerTask
        : _spec.Optimizer == TuningSpec.Mert ? Mert.Starts
        : Mira.Runs;

    public WorkProgress Progress => new("Tuning", Finished ? MostRounds : _round, MostRounds, "rounds", [.. _scores]);

    /// <summary>The input that all the tasks of the current stage share. <see cref="TuningWorker.Load"/> reads it.</summary>
    public byte[] Shared =>
        TuningBytes.Write(writer =>
        {
            writer.Write((int)_kind);
            writer.Write(Stage);
            writer.WriteFloats(_weights);
        });

    /// <summary>The candidates of each round so far, if the current stage needs them.</summary>
    public IReadOnlyList<byte[]> Pool => _kind == StageKind.Optimize ? _pool.Rounds : [];

    public SystemSettings Result => _result ?? throw new InvalidOperationException("The run has not finished.");

    private IReadOnlyList<FeatureWeight> Untuned => _system.Untuned ?? _system.Weights;

    /// <summary>Takes the results of all the current stage's tasks, in order, and moves to the next stage.</summary>
    public void Advance(IReadOnlyList<byte[]> results)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(results.Count, TaskCount);
        switch (_kind)
        {
            case StageKind.List:
                int pooled = _pool.Count;
                double score = MergeLists(results);
                _scores.Add(Math.Round(score, 2));
                _best = score > _best.Score ? (_weights, score) : _best;
                (_kind, _weights) =
                    ++_round == MostRounds || _pool.Count == pooled
                        ? (StageKind.Check, _best.Weights)
                        : (StageKind.Optimize, _weights);
                break;
            case StageKind.Optimize:
                (_kind, _weights) = (StageKind.List, MergeWeights(results));
                break;
            default:
                _result = _system with
                {
                    Weights = [.. Untuned.Zip(_weights, (feature, value) => feature with { Value = Shortest(value) })],
                    Dev = new DevScore(_spec.Metric, Math.Round(MergeLists(results), 4)),
                    Untuned = Untuned,
                };
                break;
        }

        Stage++;
    }

    // The decimal that a reader expects for a float, which converts back to exactly that float.
    private static double Shortest(float value) =>
        double.Parse(value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>Pools the lists, and returns the score of their first entries.</summary>
    private double MergeLists(IReadOnlyList<byte[]> results)
    {
        double[] sum = new double[_metric.StatisticCount];
        float[][] lists =
        [
            .. results.SelectMany(result =>
                TuningBytes.Read(result, reader => TuningStage.ReadLists(reader, _weights.Length + sum.Length))
            ),
        ];
        _pool.Add(lists);
        foreach (float[] rows in lists)
        {
            for (int i = 0; i < sum.Length; i++)
            {
                sum[i] += rows[_weights.Length + i];
            }
        }

        return _metric.Score(sum);
    }

    private float[] MergeWeights(IReadOnlyList<byte[]> results)
    {
        (float[] Weights, double Score)[] found =
        [
            .. results.Select(result => TuningBytes.Read(result, TuningStage.ReadWeights)),
        ];
        return _spec.Optimizer == TuningSpec.Mert
            ? found.MaxBy(run => run.Score).Weights
            : [.. _weights.Select((_, k) => (float)found.Average(run => (double)run.Weights[k]))];
    }
}
