namespace Cluster.Engine.Evaluation;

/// <summary>
/// Translation edit rate (Snover et al., 2006): the edits that turn the output into its nearest reference, for every
/// 100 words of the references. Lower is better. Words are lower-cased and split at spaces, and
/// <see cref="ShiftSearch"/> counts the edits.
/// </summary>
internal sealed class Ter : Metric
{
    // The statistics. The length is the mean of the line's references.
    private const int Edits = 0;
    private const int ReferenceLength = 1;

    private readonly ScoreTokenizer _tokenizer = new(new MetricOptions(Tokenize: "none", Lowercase: true));
    private readonly ulong[][][] _referencesOfLine;

    public Ter(IReadOnlyList<IReadOnlyList<string>> references)
        : base("ter", references, lowercase: true, "tok:tercom|norm:no|punct:yes|asian:no", statisticCount: 2)
    {
        _referencesOfLine = ByLine(references, _tokenizer.Tokenize);
    }

    public override void Collect(int line, string hypothesis, Span<double> statistics)
    {
        ulong[] words = _tokenizer.Tokenize(hypothesis);
        ulong[][] references = _referencesOfLine[line];
        statistics[Edits] = references.Min(reference => ShiftSearch.CountEdits(words, reference));
        statistics[ReferenceLength] = references.Average(reference => reference.Length);
    }

    public override double Score(ReadOnlySpan<double> statistics)
    {
        if (statistics[ReferenceLength] > 0)
        {
            return 100 * (statistics[Edits] / statistics[ReferenceLength]);
        }

        // Against empty references, any output at all is wholly wrong.
        return statistics[Edits] > 0 ? 100 : 0;
    }
}
