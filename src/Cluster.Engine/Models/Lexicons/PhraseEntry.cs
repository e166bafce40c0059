using Cluster.Engine.Primitives;

namespace Cluster.Engine.Models.Lexicons;

/// <summary>A translation of a phrase as an object, where reading it in place will not do: to change it, or because no table has it.</summary>
internal sealed record PhraseEntry(int[] Words, float[] Scores, ReorderingScores Reordering, WordLink[] Links)
{
    /// <summary>Null if the trained vocabulary spells the words.</summary>
    public string[]? Spelling { get; init; }

    /// <summary>The kind of its steps, if that is not their orientation.</summary>
    public string? Kind { get; init; }

    /// <summary>The translations of a table's entry, of which there are none at offset 0.</summary>
    public static List<PhraseEntry> Read(PhraseTable table, long entry)
    {
        List<PhraseEntry> options = [];
        for (int left = entry == 0 ? 0 : table.Open(ref entry); left > 0; left--)
        {
            options.Add(Of(table.Read(ref entry), table.ScoreCount));
        }

        return options;
    }

    public static PhraseEntry Of(PhraseRecord record, int scoreCount)
    {
        List<WordLink> links = [];
        record.AddLinks(links);
        float[] scores = new float[scoreCount];
        for (int k = 0; k < scores.Length; k++)
        {
            scores[k] = record.Score(k);
        }

        return new PhraseEntry(
            record.Words(stackalloc int[PhraseRecord.MaxLength]).ToArray(),
            scores,
            record.Reordering,
            [.. links]
        );
    }

    /// <summary>Interpolates the probabilities of two lists, of which the second has the given share.</summary>
    public static IEnumerable<PhraseEntry> Mix(
        IEnumerable<PhraseEntry> trained,
        IEnumerable<PhraseEntry> learned,
        float share
    ) =>
        learned
            .Select(option => (Option: option, Share: share))
            .Concat(trained.Select(option => (Option: option, Share: 1 - share)))
            .GroupBy(entry => PhraseHash.Of(entry.Option.Words))
            .Select(same =>
                same.Last().Option with
                {
                    Scores =
                    [
                        .. same.First()
                            .Option.Scores.Select(
                                (_, k) =>
                                    MathF.Log(
                                        float.Epsilon
                                            + same.Sum(entry => entry.Share * MathF.Exp(entry.Option.Scores[k]))
                                    )
                            ),
                    ],
                    Reordering = same.MaxBy(entry => entry.Share).Option.Reordering,
                }
            );
}
