using Cluster.Engine.Text;

namespace Cluster.Engine.Evaluation;

/// <summary>
/// Chen and Chen's (1995) score for word sense, from 0 to 1: the mean grade of a sentence's words, as a mean over
/// sentences. A person grades each word A, B or C, or - for "don't care". Without such grades they are approximated: A
/// for a word of the reference, B for one that starts like a word that the output missed, and otherwise C.
/// </summary>
internal sealed class WordSense : Metric
{
    public const string MetricName = "sws";

    private const double GradeA = 1;
    private const double GradeB = 0.5;
    private const double GradeC = 0;
    private const string DontCare = "-";

    // Words that agree in this many letters are taken for forms of one word.
    private const int StemLength = 4;

    // The statistics. A sentence with no graded word is not counted.
    private const int SumOfScores = 0;
    private const int ScoredSentences = 1;

    private readonly ScoreTokenizer _tokenizer;
    private readonly string[][][] _referencesOfLine;
    private readonly IReadOnlyList<string>? _givenGrades;

    public WordSense(IReadOnlyList<IReadOnlyList<string>> references, MetricOptions options)
        : base(MetricName, references, options.Lowercase, SettingsOf(options), statisticCount: 2)
    {
        _tokenizer = new ScoreTokenizer(options);
        _givenGrades = options.Grades;
        _referencesOfLine = ByLine(references, _tokenizer.Words);
    }

    /// <summary>Refuses a file's lines unless each has only grades.</summary>
    public static void CheckGrades(IReadOnlyList<string> grades, string file)
    {
        for (int line = 0; line < grades.Count; line++)
        {
            foreach (string grade in Words.Split(grades[line]))
            {
                if (grade is not ("A" or "B" or "C" or DontCare))
                {
                    string problem = $"'{grade}' is no grade. Give each word A, B, C or -, with spaces between.";
                    throw MtcException.At(file, line + 1, problem);
                }
            }
        }
    }

    public override void Collect(int line, string hypothesis, Span<double> statistics)
    {
        double[] grades = _givenGrades is null ? ApproximateGrades(line, hypothesis) : ParseGrades(_givenGrades[line]);
        bool isScored = grades.Length > 0;
        statistics[SumOfScores] = isScored ? grades.Average() : 0;
        statistics[ScoredSentences] = isScored ? 1 : 0;
    }

    public override double Score(ReadOnlySpan<double> statistics) =>
        statistics[ScoredSentences] == 0 ? 0 : statistics[SumOfScores] / statistics[ScoredSentences];

    private static string SettingsOf(MetricOptions options) =>
        options.Grades is null ? $"tok:{options.Tokenize}|grades:approximated" : "grades:given";

    private static double[] ParseGrades(string line) =>
        [.. Words.Split(line).Where(grade => grade != DontCare).Select(ValueOf)];

    private static double ValueOf(string grade) =>
        grade switch
        {
            "A" => GradeA,
            "B" => GradeB,
            _ => GradeC,
        };

    private static double[] GradeAgainst(string[] reference, string[] words)
    {
        // Each word of the reference can earn only one A.
        Dictionary<string, int> unusedCounts = reference.CountBy(word => word).ToDictionary();
        HashSet<string> missedStems = [.. reference.Except(words).Select(StemOf)];
        double[] grades = new double[words.Length];
        for (int i = 0; i < words.Length; i++)
        {
            if (unusedCounts.GetValueOrDefault(words[i]) > 0)
            {
                unusedCounts[words[i]]--;
                grades[i] = GradeA;
            }
            else
            {
                grades[i] = missedStems.Contains(StemOf(words[i])) ? GradeB : GradeC;
            }
        }

        return grades;
    }

    private static string StemOf(string word) => word[..Math.Min(word.Length, StemLength)].ToLowerInvariant();

    /// <summary>The grades of a line's words against whichever of its references gives the best.</summary>
    private double[] ApproximateGrades(int line, string hypothesis)
    {
        string[] words = _tokenizer.Words(hypothesis);
        return _referencesOfLine[line]
            .Select(reference => GradeAgainst(reference, words))
            .MaxBy(grades => grades.Sum())!;
    }
}
