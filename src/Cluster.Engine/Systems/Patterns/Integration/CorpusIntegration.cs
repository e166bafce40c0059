using Cluster.Engine.Adaptation;
using Cluster.Engine.Models;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems.Patterns.Notation;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Systems.Patterns.Integration;

/// <summary>
/// How the pattern system learns after training: Takeda's (1996) integration of a bilingual corpus, made automatic.
/// This class goes through the corrected sentences of a lesson and reports on them. <see cref="PairIntegrator"/>
/// decides which patterns one sentence needs, and <see cref="PatternTrials"/> tries them out and collects those that
/// stay.
/// </summary>
internal static class CorpusIntegration
{
    // A pair's patterns can spoil another pair's translation, so the pairs are gone through again until none changes.
    private const int MostPasses = 4;

    /// <summary>
    /// Adds to a lesson the lines of its pattern file, and the patterns that its sentence pairs need.
    /// </summary>
    public static void Run(PatternLearningContext lesson)
    {
        SystemSettings settings = lesson.Parts.Manifest.System(PatternSystem.Name);
        using var system = new PatternSystem(settings, lesson.Parts);
        if (lesson.File is { } file)
        {
            system.Written.Read(file.Lines, file.Name);
            lesson.Patterns.AddRange(file.Lines.Where(PatternFile.IsEntry));
        }

        if (lesson.Pairs.Count > 0)
        {
            float[] weights = [.. settings.Weights.Select(weight => (float)weight.Value)];
            var trials = new PatternTrials(system, weights);
            Dictionary<TextPair, IntegrationOutcome> outcomes = IntegrateAll(lesson, system, trials);
            lesson.Patterns.AddRange(trials.Kept.Select(PatternWriter.Write));
            Report(lesson, outcomes);
        }
    }

    /// <summary>Returns the most that each pair needed in any pass.</summary>
    private static Dictionary<TextPair, IntegrationOutcome> IntegrateAll(
        PatternLearningContext lesson,
        PatternSystem system,
        PatternTrials trials
    )
    {
        CorrectedPair[] pairs = PairsForPatterns(lesson, system.Target);
        WordLink[][] links = CorrectionAligner.Align(lesson.Parts, pairs, lesson.Work);
        HashSet<TextPair> newPairs = [.. lesson.Pairs];
        var integrator = new PairIntegrator(system, trials);
        var outcomes = pairs.ToDictionary(pair => pair.Text, _ => IntegrationOutcome.AlreadyRight);
        bool anyChanged = true;
        for (int pass = 0; pass < MostPasses && anyChanged; pass++)
        {
            anyChanged = false;
            string activity = pass == 0 ? "Learning patterns" : "Checking patterns";
            foreach ((int index, CorrectedPair pair) in pairs.Index())
            {
                // A pair from an earlier lesson is looked at only if a new pattern could have spoilt it.
                bool needsLook = newPairs.Contains(pair.Text) || (pass > 0 && trials.MayAffect(pair));
                if (!needsLook)
                {
                    continue;
                }

                lesson.Work.Cancellation.ThrowIfCancellationRequested();
                lesson.Work.Progress(new WorkProgress(activity, index + 1, pairs.Length, "pairs"));
                IntegrationOutcome outcome = integrator.Integrate(pair, links[index]);
                anyChanged |= outcome != IntegrationOutcome.AlreadyRight;
                if (outcome > outcomes[pair.Text])
                {
                    outcomes[pair.Text] = outcome;
                }
            }
        }

        return outcomes;
    }

    /// <summary>
    /// The pairs of this lesson and of all earlier ones that patterns can express. A line of several sentences, or
    /// with a placeholder, is left out: it is stored whole and looked up.
    /// </summary>
    private static CorrectedPair[] PairsForPatterns(PatternLearningContext lesson, Vocabulary targetVocabulary)
    {
        IEnumerable<TextPair> earlier = ChangeLog.Of(lesson.Parts).Pairs.Select(line => line.Pair);
        return
        [
            .. LatestOfEachSource(earlier.Concat(lesson.Pairs))
                .Where(pair => CorrectedPair.IsPlainSentence(lesson.Codec.Prepare(pair.Source)))
                .Select(pair => CorrectedPair.Of(pair, lesson.Codec, targetVocabulary))
                .Where(pair => pair.Target.Length <= Sentences.MaxTokens && !pair.Target.Contains(Placeholder.Token)),
        ];
    }

    /// <summary>Drops each pair whose source a later pair has too, and keeps the order of the others.</summary>
    private static TextPair[] LatestOfEachSource(IEnumerable<TextPair> pairs) =>
        [.. pairs.Reverse().DistinctBy(pair => CorrectedSentences.KeyOf(pair.Source)).Reverse()];

    private static void Report(PatternLearningContext lesson, Dictionary<TextPair, IntegrationOutcome> outcomes)
    {
        TextPair[] latest = LatestOfEachSource(lesson.Pairs);
        lesson.Report.Add($"Already right:  {Count(IntegrationOutcome.AlreadyRight)}");
        lesson.Report.Add($"Lexicalised:    {Count(IntegrationOutcome.Lexicalised)}");
        lesson.Report.Add($"New idioms:     {Count(IntegrationOutcome.NewIdioms)}");
        lesson.Report.Add($"Stored whole:   {Count(IntegrationOutcome.StoredWhole)}");
        int replaced = lesson.Pairs.Count - latest.Length;
        if (replaced > 0)
        {
            lesson.Report.Add($"Replaced:       {replaced}, by a later pair with the same source");
        }

        // A pair has no outcome if patterns cannot express it.
        int Count(IntegrationOutcome outcome) =>
            latest.Count(pair => outcomes.GetValueOrDefault(pair, IntegrationOutcome.StoredWhole) == outcome);
    }
}
