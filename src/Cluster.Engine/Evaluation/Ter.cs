namespace Cluster.Engine.Evaluation;

/// <summary>
/// Translation edit rate (Snover et al., 2006) in per cent, over lower-cased words split at spaces. Lower is better.
/// Statistics: the edits to the nearest reference, and the references' mean length.
/// </summary>
internal sealed class Ter : Metric
{
    private readonly ScoreTokenizer _tokenizer = new(new MetricOptions("none", Lowercase: true));
    private readonly ulong[][][] _lines;

    public Ter(IReadOnlyList<IReadOnlyList<string>> references)
        : base("ter", references, lowercase: true, "tok:tercom|norm:no|punct:yes|asian:no", statisticCount: 2) =>
        _lines = ByLine(references, _tokenizer.Tokenize);

    public override void Collect(int line, string hypothesis, Span<double> statistics)
    {
        ulong[] words = _tokenizer.Tokenize(hypothesis);
        statistics[0] = _lines[line].Min(reference => ShiftSearch.CountEdits(words, reference));
        statistics[1] = _lines[line].Average(reference => reference.Length);
    }

    public override double Score(ReadOnlySpan<double> statistics) =>
        100
        * (
            statistics[1] > 0 ? statistics[0] / statistics[1]
            : statistics[0] > 0 ? 1
            : 0
        );
}
