using Cluster.Engine.Text;

namespace Cluster.Engine.Evaluation;

/// <summary>
/// Chen and Chen's score for word sense, as a mean over sentences. A person grades each word A, B or C, or - for "don't care".
/// Without grades it is approximated: A for a word of the reference, B for one that starts like a word of it, and otherwise C.
/// </summary>
internal sealed class WordSense : Metric
{
    public const string MetricName = "sws";

    private const int StemLength = 4;

    private readonly ScoreTokenizer _tokenizer;
    private readonly string[][][] _references;
    private readonly IReadOnlyList<string>? _grades;

    public WordSense(IReadOnlyList<IReadOnlyList<string>> references, MetricOptions options)
        : base(
            MetricName,
            references,
            options.Lowercase,
            options.Grades is null ? $"tok:{options.Tokenize}|grades:approximated" : "grades:given",
            statisticCount: 2
        )
    {
        (_tokenizer, _grades) = (new ScoreTokenizer(options), options.Grades);
        _references = ByLine(references, _tokenizer.Words);
    }

    /// <summary>Refuses a file's lines unless each has only grades.</summary>
    public static void Check(IReadOnlyList<string> grades, string file)
    {
        foreach ((int index, string line) in grades.Index())
        {
            if (Words.Split(line).FirstOrDefault(grade => grade is not ("A" or "B" or "C" or "-")) is { } wrong)
            {
                throw MtcException.At(
                    file,
                    index + 1,
                    $"'{wrong}' is no grade. Give each word A, B, C or -, with spaces between."
                );
            }
        }
    }

    public override void Collect(int line, string hypothesis, Span<double> statistics)
    {
        double[] grades = _grades is not null
            ? [.. Words.Split(_grades[line]).Where(grade => grade != "-").Select(grade => ('C' - grade[0]) / 2.0)]
            : _references[line]
                .Select(reference => Grade(_tokenizer.Words(hypothesis), reference))
                .MaxBy(found => found.Sum())!;
        (statistics[0], statistics[1]) = grades.Length == 0 ? (0, 0) : (grades.Average(), 1);
    }

    public override double Score(ReadOnlySpan<double> statistics) =>
        statistics[1] == 0 ? 0 : statistics[0] / statistics[1];

    private static double[] Grade(string[] words, string[] reference)
    {
        static string Stem(string word) => word[..Math.Min(word.Length, StemLength)].ToLowerInvariant();
        (Dictionary<string, int> left, HashSet<string> stems) = (
            reference.CountBy(word => word).ToDictionary(),
            [.. reference.Except(words).Select(Stem)]
        );
        return Array.ConvertAll(words, word => left.ContainsKey(word) && left[word]-- > 0 ? 1
            : stems.Contains(Stem(word)) ? 0.5
            : 0);
    }
}
