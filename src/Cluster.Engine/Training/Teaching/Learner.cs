using Cluster.Engine.Adaptation;
using Cluster.Engine.Models;
using Cluster.Engine.Systems;
using Cluster.Engine.Text;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Engine.Training.Teaching;

/// <summary>
/// A model's next version, the number of the change that was made or undone, and lines to show the user.
/// </summary>
internal sealed record Learned(ModelManifest Manifest, int Change, IReadOnlyList<string> Report);

/// <summary>
/// Teaches a trained model a change, which is corrected sentences, terms or patterns, or makes it forget one. Either
/// way it edits the model's <see cref="ChangeLog"/> and rebuilds the learned parts from that. The result is a pure
/// function of the model's version and the request, so it can run on any worker, and again.
/// </summary>
internal static class Learner
{
    /// <summary>
    /// Makes the model's next version. The parts that are new go into the empty folder, and nothing else is written.
    /// </summary>
    public static Learned Apply(Translator model, LearnRequest request, string folder, WorkContext work)
    {
        if (request.HasSomethingToLearn == request.Undo.HasValue)
        {
            throw new MtcException("Give either something to learn or a change to undo.");
        }

        ChangeLog log = ChangeLog.Of(model.Parts);
        return request.Undo is int number
            ? Undo(model, log, number, folder, work)
            : Learn(model, log, request, folder, work);
    }

    private static Learned Undo(Translator model, ChangeLog log, int number, string folder, WorkContext work)
    {
        Change undone = FindChange(log, number);
        var rest = new ChangeLog([.. log.Changes.Where(change => change.Number != undone.Number)]);
        ModelManifest next = LearnedPartsBuilder.Build(model, log, rest, folder, work);
        return new Learned(next, undone.Number, [$"Undid change {undone.Number}: {undone.Summary}."]);
    }

    private static Change FindChange(ChangeLog log, int number)
    {
        if (number == LearnRequest.LatestChange)
        {
            return log.Changes.Count > 0 ? log.Changes[^1] : throw new MtcException("The model has no change to undo.");
        }

        return log.Changes.LastOrDefault(change => change.Number == number)
            ?? throw new MtcException(audience =>
                $"The model has no change {number}. "
                + audience.Choose(commandLine: "See `mtc learn --list`.", library: "See its list of changes.")
            );
    }

    private static Learned Learn(Translator model, ChangeLog log, LearnRequest request, string folder, WorkContext work)
    {
        List<string> report = [];
        Change? latest = log.Changes.Count > 0 ? log.Changes[^1] : null;
        int number = (latest?.Number ?? 0) + 1;
        var change = new Change(
            number,
            UsablePairs(request.Pairs ?? [], report),
            GlossaryFile.Check(request.Terms ?? []),
            []
        );
        var lesson = new PatternLearningContext(
            model.Parts,
            model.Codec,
            change.Pairs,
            request.Patterns,
            [],
            report,
            work
        );
        LearnPatterns(model, lesson);
        change = change with { Patterns = lesson.Patterns };

        // A command that is run again, because nobody saw it finish, must not need undoing twice.
        if (latest is not null && IsRepeat(change, latest))
        {
            return new Learned(
                model.Manifest,
                latest.Number,
                [$"Nothing is new: this is change {latest.Number}, the latest.", .. report]
            );
        }

        ModelManifest next = LearnedPartsBuilder.Build(
            model,
            log,
            new ChangeLog([.. log.Changes, change]),
            folder,
            work
        );
        return new Learned(next, number, [$"Learned change {number}: {change.Summary}.", .. report]);
    }

    private static bool IsRepeat(Change change, Change latest)
    {
        if (change.Pairs.Count == 0)
        {
            return latest.HasSameContent(change);
        }

        // A change lists the user's own patterns first, and then those that its sentences needed. Sentences that are
        // learned again are right already, so a repeat has only the former.
        Change withFirstPatterns = latest with { Patterns = [.. latest.Patterns.Take(change.Patterns.Count)] };
        return withFirstPatterns.HasSameContent(change);
    }

    /// <summary>Lets each system that learns patterns add its lines to the lesson.</summary>
    private static void LearnPatterns(Translator model, PatternLearningContext lesson)
    {
        if (lesson.Pairs.Count == 0 && lesson.File is null)
        {
            return;
        }

        IEnumerable<SystemKind> kinds = model.Manifest.Systems.Select(system => model.Catalog.Find(system.Name));
        SystemKind[] learners = [.. kinds.Where(kind => kind.LearnsPatterns)];
        if (learners.Length == 0 && lesson.File is not null)
        {
            throw new MtcException(audience =>
                "The model has no system that reads patterns. "
                + $"Train it with {audience.Choose(commandLine: "--systems pattern", library: "the system pattern")}, "
                + "or give corrected sentences or terms instead."
            );
        }

        foreach (SystemKind learner in learners)
        {
            learner.LearnPatterns(lesson);
        }
    }

    /// <summary>
    /// The pairs that have text on both sides, trimmed and composed. The others are counted in the report.
    /// </summary>
    private static List<TextPair> UsablePairs(IReadOnlyList<TextPair?> pairs, List<string> report)
    {
        List<TextPair> usable = [];
        List<int> skippedLines = [];
        foreach ((int index, TextPair? pair) in pairs.Index())
        {
            string source = Characters.Compose(pair?.Source ?? "").Trim();
            string target = Characters.Compose(pair?.Target ?? "").Trim();
            if (source.Contains('\n') || target.Contains('\n'))
            {
                throw new MtcException($"Pair {index + 1} has a line break. Give each line as a pair of its own.");
            }

            if (Words.Split(source).Length > 0 && Words.Split(target).Length > 0)
            {
                usable.Add(new TextPair(source, string.Concat(target.Select(SpaceForLineEnd))));
            }
            else if (source.Length + target.Length > 0)
            {
                skippedLines.Add(index + 1);
            }
        }

        if (skippedLines.Count > 0)
        {
            report.Add(
                $"Skipped {Change.Counted(skippedLines.Count, "pair")} with an empty side, "
                    + $"first on line {skippedLines[0]}."
            );
        }

        if (usable.Count == 0 && pairs.Count > 0)
        {
            throw new MtcException(
                "No pair has text on both sides. Give each sentence with its corrected translation."
            );
        }

        return usable;
    }

    /// <summary>Whatever could end a line for some reader becomes a space, as it does in any translation.</summary>
    private static char SpaceForLineEnd(char character) =>
        char.IsControl(character) || character is '\u2028' or '\u2029' ? ' ' : character;
}
