using Cluster.Engine.Adaptation;
using Cluster.Engine.Models;
using Cluster.Engine.Systems;
using Cluster.Engine.Text;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Engine.Training.Teaching;

/// <summary>A model's next version, the number of the change that was made or undone, and lines to show the user.</summary>
internal sealed record Learned(ModelManifest Manifest, int Change, IReadOnlyList<string> Report);

/// <summary>
/// Makes a model's next version. It is a pure function of the version and the request, so it can run on any worker, and again.
/// The files of the parts that are new go into a given folder, which must be empty. Nothing else is written.
/// </summary>
internal static class Learner
{
    public static Learned Apply(Translator model, LearnRequest request, string folder, WorkContext work)
    {
        if (
            (request.Pairs?.Count > 0 || request.Terms?.Count > 0 || request.Patterns?.Entries.Any() == true)
            == request.Undo.HasValue
        )
        {
            throw new MtcException("Give either something to learn or a change to undo.");
        }

        ChangeLog log = ChangeLog.Of(model.Parts);
        if (request.Undo is int number)
        {
            Change undone = log.Changes.LastOrDefault(change => number == 0 || change.Number == number)
                ?? throw new MtcException(
                    number == 0
                        ? "The model has no change to undo."
                        : $"The model has no change {number}. See `mtc learn --list`."
                );
            var rest = new ChangeLog([.. log.Changes.Where(change => change.Number != undone.Number)]);
            return new Learned(
                LearnedPartsBuilder.Build(model, log, rest, folder, work),
                undone.Number,
                [$"Undid change {undone.Number}: {undone.Summary}."]
            );
        }

        var report = new List<string>();
        Change? latest = log.Changes.Count > 0 ? log.Changes[^1] : null;
        var change = new Change(
            (latest?.Number ?? 0) + 1,
            UsablePairs(request.Pairs ?? [], report),
            GlossaryFile.Check(request.Terms ?? []),
            []
        );
        change = change with
        {
            Patterns = Teach(
                model,
                new Lesson(model.Parts, model.Codec, change.Pairs, request.Patterns, [], report, work)
            ),
        };

        // A command that is run again, because nobody saw it finish, must not need undoing twice.
        if (
            latest is not null
            && latest.HasSameContent(
                change.Patterns.Count == 0 && change.Pairs.Count > 0
                    ? change with
                    {
                        Patterns = latest.Patterns,
                    }
                    : change
            )
        )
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
        return new Learned(next, change.Number, [$"Learned change {change.Number}: {change.Summary}.", .. report]);
    }

    /// <summary>Lets each system that learns patterns add to the change, and returns all its pattern lines.</summary>
    private static List<string> Teach(Translator model, Lesson lesson)
    {
        SystemKind[] pupils =
        [
            .. model
                .Manifest.Systems.Select(system => model.Catalog.Find(system.Name))
                .Where(kind => kind.LearnsPatterns),
        ];
        if (pupils.Length == 0 && lesson.File is not null)
        {
            throw new MtcException(
                "The model has no system that reads patterns. Train it with --systems pattern, or give corrected sentences or terms instead."
            );
        }

        Array.ForEach(lesson.Pairs.Count > 0 || lesson.File is not null ? pupils : [], pupil =>
            pupil.LearnPatterns(lesson)
        );
        return lesson.Patterns;
    }

    private static List<TextPair> UsablePairs(IReadOnlyList<TextPair?> pairs, List<string> report)
    {
        var usable = new List<TextPair>();
        var skipped = new List<int>();
        foreach ((int index, TextPair? given) in pairs.Index())
        {
            var pair = new TextPair(
                Characters.Compose(given?.Source ?? "").Trim(),
                Characters.Compose(given?.Target ?? "").Trim()
            );
            if (pair.Source.Contains('\n') || pair.Target.Contains('\n'))
            {
                throw new MtcException($"Pair {index + 1} has a line break. Give each line as a pair of its own.");
            }

            if (Words.Split(pair.Source).Length > 0 && Words.Split(pair.Target).Length > 0)
            {
                // Whatever else could end a line for some reader becomes a space, as it does in any translation.
                usable.Add(
                    pair with
                    {
                        Target = string.Concat(
                            pair.Target.Select(c => char.IsControl(c) || c is '\u2028' or '\u2029' ? ' ' : c)
                        ),
                    }
                );
            }
            else if (pair.Source.Length + pair.Target.Length > 0)
            {
                skipped.Add(index + 1);
            }
        }

        if (skipped.Count > 0)
        {
            report.Add(
                $"Skipped {Change.Counted(skipped.Count, "pair")} with an empty side, first on line {skipped[0]}."
            );
        }

        return usable.Count > 0 || pairs.Count == 0
            ? usable
            : throw new MtcException(
                "No pair has text on both sides. Give each sentence with its corrected translation."
            );
    }
}
