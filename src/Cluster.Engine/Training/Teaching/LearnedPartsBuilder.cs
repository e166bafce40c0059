using Cluster.Engine.Adaptation;
using Cluster.Engine.Models;
using Cluster.Engine.Primitives;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Engine.Training.Teaching;

/// <summary>
/// Makes a model's learned parts from its log. They depend on the log alone and not on how it came about, so undoing a change
/// leaves the very bytes that there would be without it.
/// </summary>
internal static class LearnedPartsBuilder
{
    /// <summary>The manifest for the log <paramref name="after"/>. Parts that differ from those for <paramref name="before"/> are written to the empty folder.</summary>
    public static ModelManifest Build(
        Translator model,
        ChangeLog before,
        ChangeLog after,
        string folder,
        WorkContext work
    )
    {
        (bool samePairs, bool sameTerms) = (
            before.Pairs.SequenceEqual(after.Pairs),
            before.Terms.SequenceEqual(after.Terms)
        );
        if (after.Changes.Count > 0)
        {
            after.Write(Path.Combine(folder, LearnedParts.Log));
        }

        if (!sameTerms && after.Terms.Any())
        {
            using TextTable terms = Glossary.Compile(after.Terms, model.Codec);
            terms.Write(Path.Combine(folder, LearnedParts.Terms));
        }

        if (!samePairs && after.Pairs.Any())
        {
            WritePairs(model, after, folder, work);
        }

        IEnumerable<ModelPart> kept = model.Manifest.Learned.Where(part =>
            LearnedParts.RoleOf(part.Name) switch
            {
                LearnedParts.Log => false,
                LearnedParts.Terms => sameTerms,
                _ => samePairs,
            }
        );
        return model.Manifest.WithLearned(kept.Concat(Directory.GetFiles(folder).Select(LearnedParts.Seal)));
    }

    private static void WritePairs(Translator model, ChangeLog log, string folder, WorkContext work)
    {
        work.Progress(new WorkProgress("Learning the corrections", 0, 0, "pairs"));
        using var target = new Vocabulary(model.Parts.PathOf(PartNames.TargetVocabulary));
        (int Change, TextPair Pair, CorrectedPair[] Sentences)[] lines =
        [
            .. log.Pairs.Select(line => (line.Change, line.Pair, CorrectedPair.Split(line.Pair, model.Codec, target))),
        ];
        CorrectedPair[] latest =
        [
            .. lines
                .SelectMany(line => line.Sentences)
                .Reverse()
                .DistinctBy(pair => CorrectedSentences.KeyOf(pair.Text.Source))
                .Reverse(),
        ];
        WordLink[][] links = CorrectionAligner.Align(
            model.Parts,
            [.. latest.Select(pair => (pair.Source, pair.Target))],
            work
        );
        Dictionary<TextPair, WordLink[]> linksOf = latest
            .Zip(links)
            .ToDictionary(pair => pair.First.Text, pair => pair.Second);
        using TextTable sentences = CorrectedSentences.Compile(
            lines.SelectMany(line => Rows(line.Change, line.Pair, line.Sentences, linksOf))
        );
        sentences.Write(Path.Combine(folder, LearnedParts.Sentences));

        int[] aligned = [.. Enumerable.Range(0, latest.Length).Where(pair => links[pair].Length > 0)];
        var adaptation = new AdaptationContext(
            model.Parts,
            [.. aligned.Select(pair => latest[pair])],
            [.. aligned.Select(pair => links[pair])],
            folder,
            work
        );
        foreach (SystemSettings system in aligned.Length > 0 ? model.Manifest.Systems : [])
        {
            model.Catalog.Find(system.Name).Adapt(adaptation);
        }
    }

    /// <summary>A line is remembered whole, and so is each of its sentences.</summary>
    private static IEnumerable<(int, TextPair, WordLink[])> Rows(
        int change,
        TextPair line,
        CorrectedPair[] sentences,
        Dictionary<TextPair, WordLink[]> linksOf
    )
    {
        var all = new List<WordLink>();
        (int source, int target) = (0, 0);
        foreach (CorrectedPair sentence in sentences)
        {
            WordLink[] links = linksOf.GetValueOrDefault(sentence.Text, []);
            yield return (change, sentence.Text, links);
            all.AddRange(links.Select(link => new WordLink(source + link.Source, target + link.Target)));
            (source, target) = (source + sentence.Source.Length, target + sentence.Target.Length);
        }

        yield return (change, line, Math.Max(source, target) <= char.MaxValue ? [.. all] : []);
    }
}
