using Cluster.Engine.Primitives;
using Cluster.Engine.Training.Tuning;

namespace Cluster.Engine.Tests.Training.Tuning;

public class OptimizerTests
{
    private const int Features = 4;

    [Fact]
    public void LineSearchFindsWhatBruteForceDoes()
    {
        for (int seed = 0; seed < 300; seed++)
        {
            // Small whole numbers make many parallel lines, equal lines and shared corners.
            var random = SeededRandom.For(4, seed);
            int range = seed % 2 == 0 ? 3 : 40;
            float[] Vector() => [.. Enumerable.Range(0, Features).Select(_ => (float)random.Next(2 * range) - range)];
            float[][][] rows =
            [
                .. Enumerable
                    .Range(0, 1 + random.Next(6))
                    .Select(_ =>
                        Enumerable
                            .Range(0, 1 + random.Next(20))
                            .Select(_ => (float[])[.. Vector(), random.Next(10), 10 + random.Next(5)])
                            .ToArray()
                    ),
            ];
            (float[] weights, float[] direction) = (Vector(), Vector());

            // The score can change only where two candidates of a sentence cross.
            double[] crossings =
            [
                .. rows.SelectMany(list =>
                        from a in list
                        from b in list
                        select (Dot(a, weights) - Dot(b, weights)) / (Dot(b, direction) - Dot(a, direction))
                    )
                    .Where(double.IsFinite)
                    .Append(-1e9)
                    .Append(1e9)
                    .Distinct()
                    .Order(),
            ];
            double best = crossings
                .Zip(crossings.Skip(1))
                .Where(gap => gap.Second - gap.First > 1e-6)
                .Max(gap => ScoreAt((gap.First + gap.Second) / 2));
            (double step, double score) = new LineSearch(Problem(rows)).Search(weights, direction);
            Assert.Equal(best, score, 12);
            Assert.Equal(best, ScoreAt(step), 12);

            double ScoreAt(double x)
            {
                float[][] chosen =
                [
                    .. rows.Select(list => list.MaxBy(row => Dot(row, weights) + (x * Dot(row, direction)))!),
                ];
                return chosen.Sum(row => (double)row[Features]) / chosen.Sum(row => (double)row[Features + 1]);
            }
        }
    }

    [Theory]
    [InlineData(TuningSpec.Mert)]
    [InlineData(TuningSpec.Mira)]
    public void FindsHiddenWeightsAndLeavesAConstantFeatureAlone(string optimizer)
    {
        var random = new SeededRandom(7);
        float[] hidden = [1, -2, 0.5f, 0];
        float[][][] rows =
        [
            .. Enumerable
                .Range(0, 200)
                .Select(sentence =>
                    Enumerable
                        .Range(0, 20)
                        .Select(_ =>
                        {
                            float[] features =
                            [
                                (float)random.NextDouble(),
                                (float)random.NextDouble(),
                                (float)random.NextDouble(),
                                sentence,
                            ];
                            return (float[])[.. features, 2 + (float)Dot(features, hidden), 4];
                        })
                        .ToArray()
                ),
        ];
        TuningProblem problem = Problem(rows);
        float[] start = [0.2f, 0.2f, 0.2f, 0.3f];
        float[] found =
            optimizer == TuningSpec.Mert
                ? Mert.Optimize(problem, start, 3, random)
                : Mira.Optimize(problem, start, random);
        Assert.InRange(problem.Evaluate(start), 0, 0.8 * problem.Evaluate(hidden));
        Assert.InRange(problem.Evaluate(found), 0.99 * problem.Evaluate(hidden), 1);
        Assert.Equal(0.3f, found[3]);
    }

    private static double Dot(float[] row, float[] weights) =>
        weights.Select((weight, k) => (double)weight * row[k]).Sum();

    /// <summary>Each row ends with two statistics, and the objective is their ratio over the corpus.</summary>
    private static TuningProblem Problem(float[][][] rows) =>
        new(
            [
                .. rows.Select(list => new CandidateList(
                    list.Length,
                    Features,
                    [.. Enumerable.Range(0, Features + 2).SelectMany(column => list.Select(row => row[column]))]
                )),
            ],
            sum => sum[0] / sum[1]
        );
}
