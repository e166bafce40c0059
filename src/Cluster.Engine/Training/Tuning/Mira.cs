using Cluster.Engine.Primitives;

namespace Cluster.Engine.Training.Tuning;

/// <summary>
/// One run of batch k-best MIRA (Cherry and Foster, 2012). It visits the sentences in random order. For each it moves
/// the weights towards the paper's "hope", a candidate with a high model score and a high gain, and away from its
/// "fear", one with a high model score and a low gain. The result is the average of the weights over all the visits up
/// to the end of the best epoch.
/// </summary>
/// <remarks>
/// A candidate's gain is its effect on the corpus score when every other sentence keeps the model's choice. That effect
/// is small, so the metric's gradient stands in for it, which makes all of a sentence's gains one vector product.
/// </remarks>
internal sealed class Mira
{
    /// <summary>Runs with different shuffles, each of which is a task. Their weights are averaged.</summary>
    public const int Runs = 4;

    private const int Epochs = 20;

    // The paper's C, which keeps any one sentence from moving the weights far.
    private const float LargestStep = 0.01f;

    // Gains are scaled so that, if choosing one candidate over another on every sentence would change the corpus score
    // by all of its size, the model is asked to separate the two by this margin.
    private const double MarginScale = 4;

    // The gradient is estimated by lowering each statistic in turn by this much.
    private const double FiniteDifference = 0.5;

    private readonly TuningProblem _problem;
    private readonly float[] _weights;
    private readonly float[] _scoreBuffer;
    private readonly float[] _gainBuffer;
    private readonly float[] _gradient;

    // The candidate that the model chose for each sentence when it was last visited, and the sum of their statistics.
    private readonly int[] _chosen;
    private readonly double[] _corpusStatistics;

    private Mira(TuningProblem problem, float[] current)
    {
        _problem = problem;
        _weights = problem.KeepVarying(current);
        _scoreBuffer = new float[problem.LongestList];
        _gainBuffer = new float[problem.LongestList];
        _gradient = new float[problem.StatisticCount];
        _chosen = new int[problem.Lists.Length];
        _corpusStatistics = new double[problem.StatisticCount];

        // On a dev set with no long match BLEU would be 0 and have no gradient, so every statistic starts at 1.
        Array.Fill(_corpusStatistics, 1);
        for (int sentence = 0; sentence < _chosen.Length; sentence++)
        {
            CandidateList list = problem.Lists[sentence];
            _chosen[sentence] = CandidateList.ArgMax(list.Scores(_weights, _scoreBuffer));
            list.AddStatistics(_chosen[sentence], _corpusStatistics);
        }
    }

    /// <summary>Returns the best weights that it finds, on the scale of <paramref name="current"/>.</summary>
    public static float[] Optimize(TuningProblem problem, float[] current, SeededRandom random)
    {
        var run = new Mira(problem, current);
        int[] order = [.. Enumerable.Range(0, problem.Lists.Length)];
        float[] weightSums = new float[current.Length];
        var best = new ScoredWeights(current, double.NegativeInfinity);
        for (int epoch = 0; epoch < Epochs; epoch++)
        {
            random.Shuffle<int>(order);
            foreach (int sentence in order)
            {
                run.Visit(sentence);
                Vectors.AddScaled(weightSums, 1, run._weights);
            }

            // Rescaling makes it needless to divide the sums by their number.
            float[] average = problem.Rescale(weightSums, current);
            double score = problem.Evaluate(average);
            if (score > best.Score)
            {
                best = new ScoredWeights(average, score);
            }
        }

        return best.Weights;
    }

    private void Visit(int sentence)
    {
        CandidateList list = _problem.Lists[sentence];
        Span<float> scores = list.Scores(_weights, _scoreBuffer);
        list.SubtractStatistics(_chosen[sentence], _corpusStatistics);
        _chosen[sentence] = CandidateList.ArgMax(scores);
        list.AddStatistics(_chosen[sentence], _corpusStatistics);

        EstimateGradient();
        UpdateWeights(list, scores, list.Gains(_gradient, _gainBuffer));
    }

    /// <summary>Finds how each statistic changes the corpus score, relative to that score.</summary>
    private void EstimateGradient()
    {
        double score = _problem.Objective(_corpusStatistics);
        for (int i = 0; i < _gradient.Length; i++)
        {
            _gradient[i] = score > 0 ? (float)(Slope(i, score) / score * _problem.Lists.Length * MarginScale) : 0;
        }
    }

    private double Slope(int statistic, double score)
    {
        double saved = _corpusStatistics[statistic];
        _corpusStatistics[statistic] = saved - FiniteDifference;
        double loweredScore = _problem.Objective(_corpusStatistics);
        _corpusStatistics[statistic] = saved;
        return (score - loweredScore) / FiniteDifference;
    }

    /// <summary>Takes one step towards the hope and away from the fear. It overwrites the scores.</summary>
    private void UpdateWeights(CandidateList list, Span<float> scores, Span<float> gains)
    {
        // The hope has the highest score plus gain, and the fear the highest score minus gain.
        Vectors.AddScaled(scores, 1, gains);
        int hope = CandidateList.ArgMax(scores);
        Vectors.AddScaled(scores, -2, gains);
        int fear = CandidateList.ArgMax(scores);

        // The hinge loss: by how much the hope's lead in model score falls short of its lead in gain.
        float loss = scores[fear] - scores[hope];
        Span<float> difference = stackalloc float[_weights.Length];
        float squaredLength = 0;
        for (int feature = 0; feature < difference.Length; feature++)
        {
            ReadOnlySpan<float> values = list.Feature(feature);
            difference[feature] = values[hope] - values[fear];
            squaredLength += difference[feature] * difference[feature];
        }

        if (loss > 0 && squaredLength > 0)
        {
            Vectors.AddScaled(_weights, Math.Min(LargestStep, loss / squaredLength), difference);
        }
    }
}
