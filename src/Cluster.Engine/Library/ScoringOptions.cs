using Cluster.Engine.Evaluation;
using Cluster.Engine.Primitives;
using Cluster.Engine.Work;

namespace Cluster.Engine.Library;

/// <summary>What <see cref="Scorer.Score"/> compares translations with, and by which metrics.</summary>
public sealed class ScoringOptions : WorkOptions
{
    /// <summary>One or more correct translations, each of which matches the scored text line by line.</summary>
    public required IReadOnlyList<TextSource> References
    {
        get;
        init => field = Arguments.CopyNotEmpty(value, nameof(References));
    }

    /// <summary>
    /// Some of <see cref="Scorer.MetricNames"/>. The default is <c>bleu</c>, <c>chrf</c>, <c>ter</c> and <c>nist</c>.
    /// </summary>
    public IReadOnlyList<string> Metrics
    {
        get;
        init
        {
            field = Arguments.CopyNotEmpty(value, nameof(Metrics));
            foreach (string name in field)
            {
                Arguments.OneOf(name, Metric.Names, nameof(Metrics));
            }
        }
    } = Metric.DefaultNames;

    /// <summary>
    /// How all but chrF and TER split words: <c>13a</c>, which is the default, <c>intl</c>, <c>zh</c> for Chinese,
    /// <c>char</c>, or <c>none</c> for text that is already tokenised.
    /// </summary>
    public string Tokenization
    {
        get;
        init => field = Arguments.OneOf(value, ScoreTokenizer.Names, nameof(Tokenization));
    } = new MetricOptions().Tokenize;

    /// <summary>Whether to ignore case, as TER always does.</summary>
    public bool IgnoreCase { get; init; }

    /// <summary>Other systems' translations of the same text, each of which is tested against the scored one.</summary>
    public IReadOnlyList<TextSource> CompareWith
    {
        get;
        init => field = Arguments.Copy(value, nameof(CompareWith));
    } = [];

    /// <summary>
    /// For <c>sws</c>, a person's grade of each word of each line: <c>A</c>, <c>B</c>, <c>C</c> or <c>-</c>, with
    /// spaces between. Without grades that metric is approximated. They cannot go with <see cref="CompareWith"/>.
    /// </summary>
    public TextSource? Grades { get; init; }

    /// <summary>Fixes the random trials of the significance test.</summary>
    public int Seed { get; init; } = SeededRandom.DefaultSeed;

    internal ScoringJob ReadJob(TextSource translations, WorkContext work)
    {
        var texts = new MatchingTexts(translations, "The translation", Encoding, work);
        NamedText[] others = texts.ReadAll(CompareWith, "compared translation");
        IReadOnlyList<string>[] references = [.. texts.ReadAll(References, "reference").Select(text => text.Lines)];
        var options = new MetricOptions(Tokenization, IgnoreCase);
        if (Grades is not null)
        {
            NamedText grades = texts.Read(Grades, "the text of grades");
            WordSense.CheckGrades(grades.Lines, grades.Name);
            options = options with { Grades = grades.Lines };
        }

        return new ScoringJob(texts.First, others, references, Metrics, options, Seed);
    }
}
