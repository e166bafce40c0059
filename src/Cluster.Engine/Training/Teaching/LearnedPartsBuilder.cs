using Cluster.Engine.Adaptation;
using Cluster.Engine.Models;
using Cluster.Engine.Primitives;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Engine.Training.Teaching;

/// <summary>
/// Makes a model's learned parts from its log. They depend on the log alone and not on how it came about, so undoing a
/// change leaves the very bytes that there would be without it.
/// </summary>
internal static class LearnedPartsBuilder
{
    /// <summary>
    /// The manifest for the log <paramref name="after"/>. Parts that differ from those for <paramref name="before"/>
    /// are written to the empty folder.
    /// </summary>
    public static ModelManifest Build(
        Translator model,
        ChangeLog before,
        ChangeLog after,
        string folder,
        WorkContext work
    )
    {
        bool samePairs = before.Pairs.SequenceEqual(after.Pairs);
        bool sameTerms = before.Terms.SequenceEqual(after.Terms);
        if (after.Changes.Count > 0)
        {
            after.Write(Path.Combine(folder, LearnedParts.Log));
        }

        if (!sameTerms && after.Terms.Any())
        {
            using TextTable terms = TermMatcher.Compile(after.Terms, model.Codec);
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
        CorrectedLine[] lines =
        [
            .. log.Pairs.Select(line => new CorrectedLine(
                line.Change,
                line.Pair,
                CorrectedPair.Split(line.Pair, model.Codec, target)
            )),
        ];
        CorrectedPair[] sentences = LatestOfEachSentence(lines);
        WordLink[][] links = CorrectionAligner.Align(model.Parts, sentences, work);

        Dictionary<TextPair, WordLink[]> linksByText = [];
        for (int index = 0; index < sentences.Length; index++)
        {
            linksByText.Add(sentences[index].Text, links[index]);
        }

        using TextTable lookup = CorrectedSentences.Compile(lines.SelectMany(line => Rows(line, linksByText)));
        lookup.Write(Path.Combine(folder, LearnedParts.Sentences));
        AdaptSystems(model, sentences, links, folder, work);
    }

    /// <summary>
    /// A sentence that was corrected more than once counts once, in the place of its last correction.
    /// </summary>
    private static CorrectedPair[] LatestOfEachSentence(CorrectedLine[] lines)
    {
        IEnumerable<CorrectedPair> newestFirst = lines.SelectMany(line => line.Sentences).Reverse();
        return [.. newestFirst.DistinctBy(pair => CorrectedSentences.KeyOf(pair.Text.Source)).Reverse()];
    }

    /// <summary>Lets each system write its own learned parts, from the sentences that could be aligned.</summary>
    private static void AdaptSystems(
        Translator model,
        CorrectedPair[] sentences,
        WordLink[][] links,
        string folder,
        WorkContext work
    )
    {
        int[] aligned = [.. Enumerable.Range(0, sentences.Length).Where(index => links[index].Length > 0)];
        if (aligned.Length == 0)
        {
            return;
        }

        CorrectedPair[] alignedSentences = Array.ConvertAll(aligned, index => sentences[index]);
        WordLink[][] alignedLinks = Array.ConvertAll(aligned, index => links[index]);
        var context = new AdaptationContext(model.Parts, alignedSentences, alignedLinks, folder, work);
        foreach (SystemSettings system in model.Manifest.Systems)
        {
            model.Catalog.Find(system.Name).Adapt(context);
        }
    }

    /// <summary>The rows for exact lookup: one for each sentence of a line, and one for the line as a whole.</summary>
    private static IEnumerable<LinkedCorrection> Rows(CorrectedLine line, Dictionary<TextPair, WordLink[]> linksByText)
    {
        List<WordLink> lineLinks = [];
        int sourceTokens = 0;
        int targetTokens = 0;
        foreach (CorrectedPair sentence in line.Sentences)
        {
            WordLink[] links = linksByText.GetValueOrDefault(sentence.Text, []);
            yield return new LinkedCorrection(line.Change, sentence.Text, links);
            foreach (WordLink link in links)
            {
                lineLinks.Add(new WordLink(sourceTokens + link.Source, targetTokens + link.Target));
            }

            sourceTokens += sentence.Source.Length;
            targetTokens += sentence.Target.Length;
        }

        // The table stores each end of a link as one character.
        bool linksFit = Math.Max(sourceTokens, targetTokens) <= char.MaxValue;
        yield return new LinkedCorrection(line.Change, line.Text, linksFit ? [.. lineLinks] : []);
    }

    /// <summary>
    /// A line that a user corrected, the change that it came with, and the sentences that it splits into.
    /// </summary>
    private sealed record CorrectedLine(int Change, TextPair Text, CorrectedPair[] Sentences);
}
