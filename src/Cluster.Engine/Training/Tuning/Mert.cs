using Cluster.Engine.Primitives;

namespace Cluster.Engine.Training.Tuning;

/// <summary>Minimum error rate training from one starting point: line searches along each feature and along random directions.</summary>
internal static class Mert
{
    /// <summary>The current weights and the random restarts, each of which is a task.</summary>
    public const int Starts = 12;

    private const int MostPasses = 4;
    private const double RelativeProgress = 5e-4;

    /// <summary>Start 0 is <paramref name="current"/>. Each later one lies at random in a wider box around it.</summary>
    public static float[] Optimize(TuningProblem problem, float[] current, int start, SeededRandom random)
    {
        float[] weights = problem.Restrict(current);
        float typical = weights.Sum(Math.Abs) / Math.Max(1, problem.Varying.Length);
        Vectors.AddScaled(weights, 2 * typical * start / Starts, RandomDirection(problem, weights.Length, random));
        var search = new LineSearch(problem);
        double score = problem.Evaluate(weights);
        for (int pass = 0; pass < MostPasses; pass++)
        {
            double before = score;
            float[][] directions =
            [
                .. problem.Varying.Select(k =>
                    Enumerable.Range(0, weights.Length).Select(i => i == k ? 1f : 0).ToArray()
                ),
                .. problem
                    .Varying[..(problem.Varying.Length / 2)]
                    .Select(_ => RandomDirection(problem, weights.Length, random)),
            ];
            random.Shuffle<float[]>(directions);
            foreach (float[] direction in directions)
            {
                (double step, double reached) = search.Search(weights, direction);
                if (reached > score)
                {
                    Vectors.AddScaled(weights, (float)step, direction);
                    weights = problem.Restrict(problem.Rescale(weights, current));
                    score = reached;
                }
            }

            if (score - before <= RelativeProgress * score)
            {
                break;
            }
        }

        return problem.Rescale(weights, current);
    }

    private static float[] RandomDirection(TuningProblem problem, int length, SeededRandom random) =>
        problem.Restrict([.. Enumerable.Range(0, length).Select(_ => (float)((2 * random.NextDouble()) - 1))]);
}
