using Cluster.Engine.Primitives;

namespace Cluster.Engine.Training.Tuning;

/// <summary>
/// Batch k-best MIRA (Cherry and Foster, 2012), with averaged weights. A candidate's gain is its effect on the corpus score
/// when every other sentence keeps the model's choice. That effect is small, so the metric's gradient stands in for it,
/// which makes all of a sentence's gains one vector product.
/// </summary>
internal static class Mira
{
    /// <summary>Runs with different shuffles, each of which is a task. Their weights are averaged.</summary>
    public const int Runs = 4;

    private const int Epochs = 20;
    private const float MostStep = 0.01f;

    // The margin asked for between two translations that would, on every sentence, change the score by all of its size.
    private const double MarginScale = 4;

    public static float[] Optimize(TuningProblem problem, float[] current, SeededRandom random)
    {
        CandidateList[] lists = problem.Lists;
        float[] weights = problem.Restrict(current);
        float[] scoreBuffer = new float[problem.Longest];
        float[] gainBuffer = new float[problem.Longest];
        float[] gradient = new float[problem.StatisticCount];

        // Starting every statistic at one keeps the gradient alive on a dev set with no long match.
        double[] corpus = [.. gradient.Select(_ => 1.0)];
        int[] chosen = [.. lists.Select(list => CandidateList.Best(list.Scores(weights, scoreBuffer)))];
        int[] order = [.. Enumerable.Range(0, lists.Length)];
        Array.ForEach(order, sentence => lists[sentence].AddStatistics(chosen[sentence], 1, corpus));
        float[] total = new float[weights.Length];
        (float[] Weights, double Score) best = (current, double.NegativeInfinity);
        for (int epoch = 0; epoch < Epochs; epoch++)
        {
            random.Shuffle<int>(order);
            foreach (int sentence in order)
            {
                CandidateList list = lists[sentence];
                Span<float> scores = list.Scores(weights, scoreBuffer);
                list.AddStatistics(chosen[sentence], -1, corpus);
                list.AddStatistics(chosen[sentence] = CandidateList.Best(scores), 1, corpus);
                Differentiate(problem, corpus, gradient);
                Update(list, scores, list.Gains(gradient, gainBuffer), weights);
                Vectors.AddScaled(total, 1, weights);
            }

            float[] average = problem.Rescale(total, current);
            double score = problem.Evaluate(average);
            best = score > best.Score ? (average, score) : best;
        }

        return best.Weights;
    }

    private static void Differentiate(TuningProblem problem, double[] corpus, float[] gradient)
    {
        double score = problem.Objective(corpus);
        for (int i = 0; i < gradient.Length; i++)
        {
            double saved = corpus[i];
            corpus[i] = saved - 0.5;
            gradient[i] =
                score > 0
                    ? (float)(2 * (score - problem.Objective(corpus)) / score * problem.Lists.Length * MarginScale)
                    : 0;
            corpus[i] = saved;
        }
    }

    /// <summary>Moves towards the hope, which scores and gains well, and away from the fear, which scores well and gains badly.</summary>
    private static void Update(CandidateList list, Span<float> scores, Span<float> gains, float[] weights)
    {
        Vectors.AddScaled(scores, 1, gains);
        int hope = CandidateList.Best(scores);
        Vectors.AddScaled(scores, -2, gains);
        int fear = CandidateList.Best(scores);
        float loss = scores[fear] - scores[hope];
        Span<float> difference = stackalloc float[weights.Length];
        float squaredLength = 0;
        for (int k = 0; k < weights.Length; k++)
        {
            difference[k] = list.Feature(k)[hope] - list.Feature(k)[fear];
            squaredLength += difference[k] * difference[k];
        }

        if (loss > 0 && squaredLength > 0)
        {
            Vectors.AddScaled(weights, Math.Min(MostStep, loss / squaredLength), difference);
        }
    }
}
