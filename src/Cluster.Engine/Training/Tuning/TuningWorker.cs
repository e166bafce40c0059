using Cluster.Engine.Evaluation;
using Cluster.Engine.Primitives;
using Cluster.Engine.Search;
using Cluster.Engine.Systems;
using Cluster.Engine.Text;
using Cluster.Engine.Translating;

namespace Cluster.Engine.Training.Tuning;

/// <summary>The working side of a tuning run: what a node needs to run any of its tasks. Thread-safe.</summary>
internal sealed class TuningWorker(TuningSpec spec, Translator translator)
{
    private const int ListLength = 100;
    private const int ListBeam = 20;

    private readonly Metric _metric = DevMetric.For(spec, translator.Manifest);
    private readonly OpenSystem _system = translator.System(spec.System);
    private readonly PreparedLine[] _lines = [.. spec.Sources.Select(translator.Codec.Prepare)];

    /// <summary>Reads a stage's <see cref="TuningRun.Shared"/> input and its <see cref="TuningRun.Pool"/>.</summary>
    public TuningStage Load(byte[] shared, IReadOnlyList<byte[]> pool) => TuningBytes.Read(shared, reader =>
        {
            var kind = (StageKind)reader.ReadInt32();
            int stage = reader.ReadInt32();
            float[] weights = reader.ReadFloats();
            if (kind != StageKind.Optimize)
            {
                SearchRequest request =
                    kind == StageKind.List
                        ? new(weights, ListBeam, ListLength) { FillList = false }
                        : new(weights, null, 1);
                return new TuningStage(task =>
                {
                    int first = task * TuningRun.LinesPerTask;
                    IEnumerable<LineResult> results = translator.Translate(
                        [.. _lines.Skip(first).Take(TuningRun.LinesPerTask)],
                        _system,
                        request,
                        align: false
                    );
                    return TuningStage.WriteLists(
                        [.. results.Select((result, index) => Candidates(first + index, result.Translations))],
                        weights.Length + _metric.StatisticCount
                    );
                });
            }

            var problem = new TuningProblem(CandidatePool.Read(pool), _metric.Score);
            return new TuningStage(task =>
            {
                var random = SeededRandom.For(spec.Seed, ((long)stage << 32) + task);
                float[] found =
                    spec.Optimizer == TuningSpec.Mert
                        ? Mert.Optimize(problem, weights, task, random)
                        : Mira.Optimize(problem, weights, random);
                return TuningStage.WriteWeights(found, problem.Evaluate(found));
            });
        });

    /// <summary>A line's n-best list as rows of features and statistics.</summary>
    private float[] Candidates(int line, IReadOnlyList<LineTranslation> translations)
    {
        int[] fixedFeatures =
        [
            .. _system.Settings.Weights.Index().Where(weight => weight.Item.IsFixed).Select(weight => weight.Index),
        ];
        Span<double> statistics = stackalloc double[_metric.StatisticCount];
        var rows = new List<float>(translations.Count * (_system.Weights.Length + statistics.Length));

        // What differs from the best in a fixed feature, as by copying more words, is not meant to win. Leaving it out keeps those weights from being tuned.
        foreach (
            LineTranslation translation in translations.Where(other =>
                Array.TrueForAll(fixedFeatures, k => other.Feature(k) == translations[0].Feature(k))
            )
        )
        {
            for (int k = 0; k < _system.Weights.Length; k++)
            {
                rows.Add(fixedFeatures.Contains(k) ? 0 : translation.Feature(k));
            }

            _metric.Collect(line, translation.Text, statistics);
            foreach (double statistic in statistics)
            {
                rows.Add((float)statistic);
            }
        }

        return [.. rows];
    }
}
