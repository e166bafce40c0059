using Cluster.Engine.Evaluation;
using Cluster.Engine.Primitives;
using Cluster.Engine.Search;
using Cluster.Engine.Systems;
using Cluster.Engine.Text;
using Cluster.Engine.Translating;
using Cluster.Engine.Work.Plans;

namespace Cluster.Engine.Training.Tuning;

/// <summary>
/// Runs the tasks of a <see cref="TuningRun"/>. A task either translates a batch of the dev set or runs the optimiser
/// once. Thread-safe.
/// </summary>
internal sealed class TuningWorker : IPlanWorker
{
    // The length of the n-best lists that are pooled, and the beam with which they are searched for.
    private const int ListLength = 100;
    private const int ListBeam = 20;

    private readonly TuningSpec _spec;
    private readonly Translator _translator;
    private readonly Metric _metric;
    private readonly OpenSystem _system;
    private readonly PreparedLine[] _lines;

    /// <summary>The indexes of the features whose weights must not be tuned.</summary>
    private readonly int[] _fixedFeatures;

    public TuningWorker(TuningSpec spec, Translator translator)
    {
        _spec = spec;
        _translator = translator;
        _metric = DevMetric.For(spec, translator.Manifest);
        _system = translator.System(spec.System);
        _lines = [.. spec.Sources.Select(translator.Codec.Prepare)];
        IEnumerable<int> features = Enumerable.Range(0, _system.Settings.Weights.Count);
        _fixedFeatures = [.. features.Where(feature => _system.Settings.Weights[feature].IsFixed)];
    }

    public StageFunction Load(byte[] shared, IReadOnlyList<byte[]> gathered)
    {
        StageInput input = TuningBytes.ReadStageInput(shared);
        if (input.Kind == StageKind.Optimize)
        {
            var problem = new TuningProblem(CandidatePool.ReadRounds(gathered), _metric.Score);
            return task => Optimize(problem, input, task);
        }

        SearchRequest request = SearchFor(input);
        int rowWidth = input.Weights.Length + _metric.StatisticCount;
        return task => TuningBytes.WriteLists(TranslateBatch(request, task), rowWidth);
    }

    private static SearchRequest SearchFor(StageInput input)
    {
        if (input.Kind == StageKind.List)
        {
            return new SearchRequest(input.Weights, ListBeam, ListLength) { FillList = false };
        }

        // The check asks for what a user gets: one translation, at the system's own beam.
        return new SearchRequest(input.Weights, null, 1);
    }

    private byte[] Optimize(TuningProblem problem, StageInput input, int task)
    {
        long stageAndTask = ((long)input.Stage << 32) + task;
        var random = SeededRandom.For(_spec.Seed, stageAndTask);
        float[] weights =
            _spec.Optimizer == TuningSpec.Mert
                ? Mert.Optimize(problem, input.Weights, start: task, random)
                : Mira.Optimize(problem, input.Weights, random);
        return TuningBytes.WriteWeights(new ScoredWeights(weights, problem.Evaluate(weights)));
    }

    private float[][] TranslateBatch(SearchRequest request, int task)
    {
        int firstLine = task * TuningRun.LinesPerTask;
        PreparedLine[] batch = [.. _lines.Skip(firstLine).Take(TuningRun.LinesPerTask)];
        IEnumerable<LineResult> results = _translator.Translate(batch, _system, request, align: false);
        return [.. results.Select((result, index) => CandidateRows(firstLine + index, result.Translations))];
    }

    /// <summary>A line's n-best list, with a row for each candidate: its features, then its statistics.</summary>
    private float[] CandidateRows(int line, IReadOnlyList<LineTranslation> translations)
    {
        int featureCount = _system.Weights.Length;
        Span<double> statistics = stackalloc double[_metric.StatisticCount];
        var rows = new List<float>(translations.Count * (featureCount + statistics.Length));
        foreach (LineTranslation translation in translations)
        {
            // A candidate that differs from the best in a fixed feature, as by copying more words, is not meant to
            // win. Without such candidates the fixed features never vary, so their weights are not tuned.
            if (!HaveSameFixedFeatures(translation, translations[0]))
            {
                continue;
            }

            for (int feature = 0; feature < featureCount; feature++)
            {
                rows.Add(_fixedFeatures.Contains(feature) ? 0 : translation.Feature(feature));
            }

            _metric.Collect(line, translation.Text, statistics);
            foreach (double statistic in statistics)
            {
                rows.Add((float)statistic);
            }
        }

        return [.. rows];
    }

    private bool HaveSameFixedFeatures(LineTranslation first, LineTranslation second) =>
        Array.TrueForAll(_fixedFeatures, feature => first.Feature(feature) == second.Feature(feature));
}
