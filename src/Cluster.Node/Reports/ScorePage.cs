using Cluster.Engine.Evaluation;
using Cluster.Engine.Work;
using static System.FormattableString;

namespace Cluster.Node.Reports;

/// <summary>
/// The page that <c>mtc score --report</c> writes: the size of each text, the scores, the words that the hypothesis
/// has and no reference does, and its best and worst sentences.
/// </summary>
internal static class ScorePage
{
    public static byte[] Write(ScoringJob job, WorkContext work)
    {
        var tokenizer = new ScoreTokenizer(job.Options);
        var page = new HtmlReport($"Scores of {job.Hypothesis.Name}");
        AddSizes(page, job, tokenizer);
        page.AddScores(job, work);
        page.AddCommonestWords("Commonest words that no reference has", WordsInNoReference(job, tokenizer));
        page.AddBestAndWorstSentences(job, sources: null, work);
        return page.ToBytes();
    }

    private static void AddSizes(HtmlReport page, ScoringJob job, ScoreTokenizer tokenizer)
    {
        List<NamedText> texts = [job.Hypothesis, .. job.Others];
        for (int index = 0; index < job.References.Count; index++)
        {
            texts.Add(new NamedText(Invariant($"Reference {index + 1}"), job.References[index]));
        }

        List<string[]> rows = [];
        foreach (NamedText text in texts)
        {
            ulong[] tokenHashes = [.. text.Lines.SelectMany(tokenizer.Tokenize)];
            string lines = ReportSections.Count(text.Lines.Count);
            string tokens = ReportSections.Count(tokenHashes.Length);
            string distinct = ReportSections.Count(tokenHashes.Distinct().Count());
            rows.Add([text.Name, lines, tokens, distinct]);
        }

        page.AddTable("Text", ["File", "Lines", "Tokens", "Distinct tokens"], rows);
    }

    private static IEnumerable<string> WordsInNoReference(ScoringJob job, ScoreTokenizer tokenizer)
    {
        HashSet<string> known = [.. job.References.SelectMany(lines => lines).SelectMany(tokenizer.Words)];
        return job.Hypothesis.Lines.SelectMany(tokenizer.Words).Where(word => !known.Contains(word));
    }
}
