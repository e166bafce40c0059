using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Evaluation;

/// <summary>One system's translations, and what to call them in results.</summary>
internal sealed record NamedText(string Name, IReadOnlyList<string> Lines);

/// <summary>Another system's score, and the p-value of its difference from the hypothesis's.</summary>
internal sealed record ComparedScore(string Name, double Score, double PValue);

/// <summary>What one metric gives for a <see cref="ScoringJob"/>.</summary>
/// <param name="Metric">The metric's name.</param>
/// <param name="Score">The hypothesis's score.</param>
/// <param name="Signature">The settings behind the score.</param>
/// <param name="BelowOne">For the difference of word order only, the share of lines that score under 1.</param>
/// <param name="Compared">One for each of the other systems.</param>
internal sealed record MetricResult(
    string Metric,
    double Score,
    string Signature,
    double? BelowOne,
    IReadOnlyList<ComparedScore> Compared
);

/// <summary>
/// Translations to score against references, with those of other systems to compare them with. The command line and
/// the library both score through this. All the texts have the same number of lines.
/// </summary>
/// <param name="Hypothesis">The translations to score.</param>
/// <param name="Others">Other systems' translations, each of which is tested against the hypothesis.</param>
/// <param name="References">By file, then by line.</param>
/// <param name="Metrics">Some of <see cref="Metric.Names"/>.</param>
/// <param name="Options">How the text is prepared.</param>
/// <param name="Seed">For the random trials of the significance test.</param>
internal sealed record ScoringJob(
    NamedText Hypothesis,
    IReadOnlyList<NamedText> Others,
    IReadOnlyList<IReadOnlyList<string>> References,
    IReadOnlyList<string> Metrics,
    MetricOptions Options,
    int Seed
)
{
    // Text that has been split into words has far fewer letters of an unspaced script than this for each word.
    private const int MostUnspacedLettersPerWord = 4;

    /// <summary>Gives a result for each of the <see cref="Metrics"/>.</summary>
    public MetricResult[] Run(WorkContext work)
    {
        WarnIfUnspaced(work);
        return [.. Metrics.Select(name => Measure(name, work))];
    }

    private MetricResult Measure(string name, WorkContext work)
    {
        var metric = Metric.Create(name, References, Options);
        var ours = new ScoredText(metric, Hypothesis.Lines, work);
        List<ComparedScore> compared = [];
        foreach (NamedText other in Others)
        {
            var theirs = new ScoredText(metric, other.Lines, work);
            compared.Add(new ComparedScore(other.Name, theirs.Score, ours.PValue(theirs, Seed, work)));
        }

        double? belowOne = name == WordOrder.DifferenceName ? WordOrder.ShareBelowOne(ours.Statistics) : null;
        return new MetricResult(name, ours.Score, metric.Signature, belowOne, compared);
    }

    /// <summary>
    /// Metrics of word n-grams give about 0 for a script such as Chinese, unless its words are split.
    /// </summary>
    private void WarnIfUnspaced(WorkContext work)
    {
        bool splitsCharacters = Options.Tokenize is "zh" or "char";
        bool countsWordNgrams = Metrics.Any(name => name is "bleu" or "nist");
        if (splitsCharacters || !countsWordNgrams)
        {
            return;
        }

        IReadOnlyList<string> reference = References[^1];
        long unspacedLetters = reference.Sum(CountUnspacedLetters);
        long words = reference.Sum(line => line.Count(' ') + 1L);
        if (unspacedLetters > MostUnspacedLettersPerWord * words)
        {
            string option = work.Audience.Choose(commandLine: "--tokenize", library: "the tokenization");
            work.Note(
                "The reference has few spaces between its words, so word n-grams will rarely match. "
                    + $"Use {option} zh for Chinese, or char for other scripts."
            );
        }
    }

    private static long CountUnspacedLetters(string line) => line.Count(c => Characters.IsUnspaced(c));
}
