using Cluster.Engine.Primitives;

namespace Cluster.Engine.Training.Tuning;

/// <summary>
/// Minimum error rate training (Och, 2003) from one starting point. The corpus score is a step function of the weights,
/// so it has no gradient to follow. Instead each pass makes an exact <see cref="LineSearch"/> along every feature and
/// along some random directions, and moves whenever that raises the score. This finds only a local maximum, which is
/// why a stage of tuning tries several starting points.
/// </summary>
internal static class Mert
{
    /// <summary>The number of starting points, each of which is a task: the current weights, and random ones.</summary>
    public const int Starts = 12;

    private const int MostPasses = 4;

    // A pass that raises the score by no more than this share of it is the last.
    private const double LeastRelativeGain = 5e-4;

    // The last start may move each weight by nearly this many times the size of the mean weight.
    private const int WidestJitter = 2;

    /// <summary>Returns the best weights that it finds, on the scale of <paramref name="current"/>.</summary>
    /// <param name="problem">The candidates and the metric.</param>
    /// <param name="current">The weights of the round.</param>
    /// <param name="start">Start 0 is those weights. Each later one lies at random in a wider box around them.</param>
    /// <param name="random">This task's own generator.</param>
    public static float[] Optimize(TuningProblem problem, float[] current, int start, SeededRandom random)
    {
        float[] weights = StartingPoint(problem, current, start, random);
        var search = new LineSearch(problem);
        double score = problem.Evaluate(weights);
        for (int pass = 0; pass < MostPasses; pass++)
        {
            double scoreBefore = score;
            foreach (float[] direction in ShuffledDirections(problem, weights.Length, random))
            {
                LineSearch.ScoredStep best = search.Search(weights, direction);
                if (best.Score > score)
                {
                    Vectors.AddScaled(weights, (float)best.Step, direction);
                    weights = problem.KeepVarying(problem.Rescale(weights, current));
                    score = best.Score;
                }
            }

            if (score - scoreBefore <= LeastRelativeGain * score)
            {
                break;
            }
        }

        return problem.Rescale(weights, current);
    }

    private static float[] StartingPoint(TuningProblem problem, float[] current, int start, SeededRandom random)
    {
        float[] weights = problem.KeepVarying(current);
        float meanSize = weights.Sum(Math.Abs) / Math.Max(1, problem.VaryingFeatures.Length);
        float jitter = WidestJitter * meanSize * start / Starts;
        Vectors.AddScaled(weights, jitter, RandomDirection(problem, weights.Length, random));
        return weights;
    }

    /// <summary>The axis of each varying feature, and half as many random directions.</summary>
    private static float[][] ShuffledDirections(TuningProblem problem, int featureCount, SeededRandom random)
    {
        List<float[]> directions = [];
        foreach (int feature in problem.VaryingFeatures)
        {
            float[] axis = new float[featureCount];
            axis[feature] = 1;
            directions.Add(axis);
        }

        for (int i = 0; i < problem.VaryingFeatures.Length / 2; i++)
        {
            directions.Add(RandomDirection(problem, featureCount, random));
        }

        float[][] shuffled = [.. directions];
        random.Shuffle<float[]>(shuffled);
        return shuffled;
    }

    /// <summary>Each varying feature gets a uniform value from -1 to 1.</summary>
    private static float[] RandomDirection(TuningProblem problem, int featureCount, SeededRandom random)
    {
        float[] direction = new float[featureCount];
        for (int feature = 0; feature < featureCount; feature++)
        {
            direction[feature] = (float)((2 * random.NextDouble()) - 1);
        }

        return problem.KeepVarying(direction);
    }
}
