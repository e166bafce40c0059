namespace Cluster.Engine.Learning.Analysis.Perceptrons;

/// <summary>
/// The labels that a <see cref="SequenceLabeller"/> chooses from, numbered from 0. A label may be made of parts, as
/// <c>Case=Dat|Number=Plur</c> is of two. The model has an output for each distinct part, and a label's score is the
/// sum of those of its parts, so a rare label learns from the common ones that share its parts.
/// </summary>
internal sealed class LabelSet
{
    /// <summary>The id that stands for no label.</summary>
    public const int None = -1;

    private readonly Dictionary<string, int> _idsByName = new(StringComparer.Ordinal);

    /// <param name="names">The labels, in the order of their ids.</param>
    /// <param name="partSeparator">What stands between the parts of a name.</param>
    public LabelSet(string[] names, char partSeparator = '\t')
    {
        Dictionary<string, int> outputsByPart = new(StringComparer.Ordinal);
        Names = names;
        Ids = [.. Enumerable.Range(0, names.Length)];
        OutputsOf = new int[names.Length][];
        for (int label = 0; label < names.Length; label++)
        {
            _idsByName[names[label]] = label;
            string[] parts = names[label].Split(partSeparator);
            foreach (string part in parts)
            {
                outputsByPart.TryAdd(part, outputsByPart.Count);
            }

            OutputsOf[label] = Array.ConvertAll(parts, part => outputsByPart[part]);
        }

        OutputCount = outputsByPart.Count;
    }

    public string[] Names { get; }

    /// <summary>Every label's id, in order.</summary>
    public int[] Ids { get; }

    /// <summary>For each label, the outputs of the model that its score sums.</summary>
    public int[][] OutputsOf { get; }

    public int OutputCount { get; }

    public int IdOf(string name) => _idsByName[name];

    /// <summary>The candidate with the best score, or <see cref="None"/>. Ties go to the earlier one.</summary>
    /// <param name="outputScores">The score of each output of the model.</param>
    /// <param name="candidates">The labels to choose from.</param>
    /// <param name="except">Candidates to leave out.</param>
    public ScoredLabel Best(
        ReadOnlySpan<short> outputScores,
        ReadOnlySpan<int> candidates,
        ReadOnlySpan<int> except = default
    )
    {
        int best = None;
        int bestScore = int.MinValue;
        foreach (int label in candidates)
        {
            int score = 0;
            foreach (int output in OutputsOf[label])
            {
                score += outputScores[output];
            }

            if (score > bestScore && !except.Contains(label))
            {
                best = label;
                bestScore = score;
            }
        }

        return new ScoredLabel(best, bestScore);
    }

    internal readonly record struct ScoredLabel(int Label, int Score);
}
