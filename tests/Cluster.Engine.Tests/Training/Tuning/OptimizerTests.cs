using Cluster.Engine.Primitives;
using Cluster.Engine.Training.Tuning;

namespace Cluster.Engine.Tests.Training.Tuning;

/// <summary>The metric of these tests is precision: all the chosen candidates' matches over all their words.</summary>
public sealed class OptimizerTests
{
    private const int FeatureCount = 4;

    [Fact]
    public void LineSearchFindsWhatBruteForceDoes()
    {
        for (int seed = 0; seed < 300; seed++)
        {
            // Small whole numbers make many parallel lines, equal lines and shared corners.
            var random = SeededRandom.For(4, seed);
            int range = seed % 2 == 0 ? 3 : 40;
            Candidate[][] sentences = Repeat(1 + random.Next(6), () => RandomCandidates(random, range));
            float[] weights = RandomVector(random, range);
            float[] direction = RandomVector(random, range);
            double best = StepsBetweenCrossings(sentences, weights, direction)
                .Max(step => ScoreAt(step, sentences, weights, direction));

            LineSearch.ScoredStep found = new LineSearch(Problem(sentences)).Search(weights, direction);

            Assert.Equal(best, found.Score, precision: 12);
            Assert.Equal(best, ScoreAt(found.Step, sentences, weights, direction), precision: 12);
        }
    }

    [Theory]
    [InlineData(TuningSpec.Mert)]
    [InlineData(TuningSpec.Mira)]
    public void FindsHiddenWeightsAndLeavesAConstantFeatureAlone(string optimizer)
    {
        var random = new SeededRandom(7);
        float[] hidden = [1, -2, 0.5f, 0];
        var sentences = new Candidate[200][];
        for (int sentence = 0; sentence < sentences.Length; sentence++)
        {
            sentences[sentence] = Repeat(20, () => CandidateScoredBy(hidden, lastFeature: sentence, random));
        }

        TuningProblem problem = Problem(sentences);
        float[] start = [0.2f, 0.2f, 0.2f, 0.3f];
        float[] found =
            optimizer == TuningSpec.Mert
                ? Mert.Optimize(problem, start, start: 3, random)
                : Mira.Optimize(problem, start, random);

        Assert.InRange(problem.Evaluate(start), 0, 0.8 * problem.Evaluate(hidden));
        Assert.InRange(problem.Evaluate(found), 0.99 * problem.Evaluate(hidden), 1);
        Assert.Equal(0.3f, found[3]);
    }

    private static T[] Repeat<T>(int count, Func<T> make) => [.. Enumerable.Range(0, count).Select(_ => make())];

    private static float[] RandomVector(SeededRandom random, int range) =>
        Repeat(FeatureCount, () => (float)random.Next(2 * range) - range);

    private static Candidate[] RandomCandidates(SeededRandom random, int range) =>
        Repeat(1 + random.Next(20), () =>
            new Candidate(RandomVector(random, range), Matches: random.Next(10), Words: 10 + random.Next(5))
        );

    /// <summary>A random candidate that has the more matches, the higher the hidden weights score it.</summary>
    private static Candidate CandidateScoredBy(float[] hidden, float lastFeature, SeededRandom random)
    {
        float[] features = [.. Repeat(FeatureCount - 1, () => (float)random.NextDouble()), lastFeature];
        return new Candidate(features, Matches: 2 + (float)Dot(features, hidden), Words: 4);
    }

    /// <summary>The score can change only where two candidates of a sentence cross, so these steps reach all.</summary>
    private static IEnumerable<double> StepsBetweenCrossings(
        Candidate[][] sentences,
        float[] weights,
        float[] direction
    )
    {
        IEnumerable<double> crossings =
            from candidates in sentences
            from first in candidates
            from second in candidates
            let lead = Dot(first.Features, weights) - Dot(second.Features, weights)
            let closingSpeed = Dot(second.Features, direction) - Dot(first.Features, direction)
            select lead / closingSpeed;
        SortedSet<double> bounds = [-1e9, 1e9, .. crossings.Where(double.IsFinite)];
        foreach ((double low, double high) in bounds.Zip(bounds.Skip(1)))
        {
            if (high - low > 1e-6)
            {
                yield return (low + high) / 2;
            }
        }
    }

    private static double ScoreAt(double step, Candidate[][] sentences, float[] weights, float[] direction)
    {
        Candidate[] chosen = [.. sentences.Select(candidates => candidates.MaxBy(ModelScore)!)];
        return chosen.Sum(candidate => (double)candidate.Matches) / chosen.Sum(candidate => (double)candidate.Words);

        double ModelScore(Candidate candidate) =>
            Dot(candidate.Features, weights) + (step * Dot(candidate.Features, direction));
    }

    private static double Dot(float[] features, float[] weights) =>
        weights.Zip(features, (weight, value) => (double)weight * value).Sum();

    private static TuningProblem Problem(Candidate[][] sentences) =>
        new([.. sentences.Select(ByColumn)], matchesAndWords => matchesAndWords[0] / matchesAndWords[1]);

    private static CandidateList ByColumn(Candidate[] candidates)
    {
        List<float> cells = [];
        for (int feature = 0; feature < FeatureCount; feature++)
        {
            cells.AddRange(candidates.Select(candidate => candidate.Features[feature]));
        }

        cells.AddRange(candidates.Select(candidate => candidate.Matches));
        cells.AddRange(candidates.Select(candidate => candidate.Words));
        return new CandidateList(candidates.Length, FeatureCount, [.. cells]);
    }

    private sealed record Candidate(float[] Features, float Matches, float Words);
}
