using Cluster.Engine.Primitives;

namespace Cluster.Engine.Models.Lexicons;

/// <summary>
/// One translation of a source phrase as an object. It serves where a <see cref="PhraseRecord"/>, which is read in
/// place, will not do: to keep or change a translation, or because no table has it.
/// </summary>
/// <param name="Words">The ids of its target words.</param>
/// <param name="Scores">Its scores, in the order of its table.</param>
/// <param name="Reordering">Its reordering scores.</param>
/// <param name="Links">Its word links, counted within the pair.</param>
internal sealed record PhraseEntry(int[] Words, float[] Scores, ReorderingScores Reordering, WordLink[] Links)
{
    /// <summary>How its words are written, or null if the trained vocabulary spells them.</summary>
    public string[]? Spelling { get; init; }

    /// <summary>What an explanation calls a step that uses it, if that is not the step's orientation.</summary>
    public string? Kind { get; init; }

    /// <summary>All the translations of a table's entry, or none for <see cref="PhraseTable.NoEntry"/>.</summary>
    public static List<PhraseEntry> Read(PhraseTable table, long entry)
    {
        List<PhraseEntry> translations = [];
        if (entry == PhraseTable.NoEntry)
        {
            return translations;
        }

        long offset = entry;
        int count = table.OpenEntry(ref offset);
        for (int i = 0; i < count; i++)
        {
            translations.Add(Of(table.Read(ref offset), table.ScoreCount));
        }

        return translations;
    }

    /// <summary>Copies a record out of its table.</summary>
    public static PhraseEntry Of(PhraseRecord record, int scoreCount)
    {
        int[] words = record.Words(stackalloc int[PhraseRecord.MaxLength]).ToArray();
        float[] scores = new float[scoreCount];
        record.Scores(scores);
        List<WordLink> links = [];
        record.AddLinks(links);
        return new PhraseEntry(words, scores, record.Reordering, [.. links]);
    }

    /// <summary>
    /// Interpolates the probabilities of two lists of translations of one phrase. The result has each distinct
    /// translation once, and the learned ones first.
    /// </summary>
    /// <param name="trained">The translations from the corpus.</param>
    /// <param name="learned">Those from corrections.</param>
    /// <param name="share">The weight of the learned list. The trained one has the rest of 1.</param>
    public static IEnumerable<PhraseEntry> Mix(
        IEnumerable<PhraseEntry> trained,
        IEnumerable<PhraseEntry> learned,
        float share
    )
    {
        IEnumerable<Weighted> learnedPart = learned.Select(entry => new Weighted(entry, share));
        IEnumerable<Weighted> trainedPart = trained.Select(entry => new Weighted(entry, 1 - share));
        return learnedPart.Concat(trainedPart).GroupBy(weighted => PhraseHash.Of(weighted.Entry.Words)).Select(Merge);
    }

    /// <summary>
    /// Makes one translation of those with the same words. Its links are the trained one's, if there is one, and its
    /// reordering scores are those of the one with the larger share.
    /// </summary>
    private static PhraseEntry Merge(IEnumerable<Weighted> alike)
    {
        float[] scores = new float[alike.First().Entry.Scores.Length];
        for (int score = 0; score < scores.Length; score++)
        {
            float probability = alike.Sum(weighted => weighted.Share * MathF.Exp(weighted.Entry.Scores[score]));

            // The smallest float keeps the logarithm finite.
            scores[score] = MathF.Log(float.Epsilon + probability);
        }

        ReorderingScores reordering = alike.MaxBy(weighted => weighted.Share).Entry.Reordering;
        return alike.Last().Entry with { Scores = scores, Reordering = reordering };
    }

    private readonly record struct Weighted(PhraseEntry Entry, float Share);
}
