namespace Cluster.Engine.Learning.Analysis.Perceptrons;

/// <summary>
/// The labels that a stage chooses from. A label is made of parts, such as the features of <c>Case=Dat|Number=Plur</c>,
/// and its score is the sum of theirs, so a rare label learns from the common ones that share its parts.
/// </summary>
internal sealed class LabelSet
{
    private readonly Dictionary<string, int> _ids = new(StringComparer.Ordinal);

    public LabelSet(string[] names, char separator = '\t')
    {
        Dictionary<string, int> outputs = new(StringComparer.Ordinal);
        Names = names;
        All = [.. Enumerable.Range(0, names.Length)];
        Parts = new int[names.Length][];
        for (int label = 0; label < names.Length; label++)
        {
            _ids[names[label]] = label;
            Parts[label] = Array.ConvertAll(names[label].Split(separator), part =>
                outputs.TryAdd(part, outputs.Count) ? outputs.Count - 1 : outputs[part]
            );
        }

        Outputs = outputs.Count;
    }

    public string[] Names { get; }

    public int[] All { get; }

    /// <summary>The outputs of the model that each label sums.</summary>
    public int[][] Parts { get; }

    public int Outputs { get; }

    public int this[string name] => _ids[name];

    /// <summary>The distinct items, commonest first and then in the order met.</summary>
    public static string[] Ranked(IEnumerable<string> items) =>
        [
            .. items
                .CountBy(item => item, StringComparer.Ordinal)
                .OrderByDescending(pair => pair.Value)
                .Select(pair => pair.Key),
        ];

    /// <summary>The best of the choices and its score, or -1 if all are left out. Ties go to the earlier one.</summary>
    public (int Label, int Score) Best(
        ReadOnlySpan<short> scores,
        ReadOnlySpan<int> choices,
        ReadOnlySpan<int> except = default
    )
    {
        (int best, int most) = (-1, int.MinValue);
        foreach (int label in choices)
        {
            int score = 0;
            foreach (int part in Parts[label])
            {
                score += scores[part];
            }

            if (score > most && !except.Contains(label))
            {
                (best, most) = (label, score);
            }
        }

        return (best, most);
    }
}
