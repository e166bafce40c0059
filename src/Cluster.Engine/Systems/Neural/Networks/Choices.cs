namespace Cluster.Engine.Systems.Neural.Networks;

/// <summary>A word that a given word produces, with its discounted count.</summary>
internal readonly record struct Choice(NetworkWord Word, float Count);

/// <summary>
/// The commonest words that each given word produces. A network chooses among these alone and starts from their counts,
/// so it is normalised at little cost, and has only the context left to learn. A list ends with one entry for all other
/// words, which has their number in place of an id.
/// </summary>
internal sealed record Choices(int[] Starts, Choice[] Entries)
{
    public const int Most = 24;
    public const float Discount = 0.6f;

    /// <summary>Each of the <paramref name="pairs"/> has a given id in its high half and a produced id in its low half.</summary>
    public static Choices Count(Span<long> pairs, int givenWords, NetworkWord[] produced)
    {
        pairs.Sort();
        int[] starts = new int[givenWords + 1];
        List<Choice> entries = [],
            own = [];
        for (int given = 0, at = 0; given < givenWords; given++)
        {
            own.Clear();
            for (int end; at < pairs.Length && pairs[at] >> 32 == given; at = end)
            {
                end = pairs[at..].IndexOfAnyExcept(pairs[at]) is int length and >= 0 ? at + length : pairs.Length;
                own.Add(new Choice(produced[(int)pairs[at]], end - at));
            }

            Choice[] ranked = [.. own.OrderByDescending(choice => choice.Count)];
            int kept = Math.Min(ranked.Length, Most - 1);
            entries.AddRange(ranked[..kept].Select(choice => choice with { Count = choice.Count - Discount }));
            entries.Add(
                new Choice(
                    new NetworkWord(ranked.Length - kept, 0),
                    (Discount * (kept + 0.5f)) + ranked[kept..].Sum(choice => choice.Count)
                )
            );
            starts[given + 1] = entries.Count;
        }

        return new Choices(starts, [.. entries]);
    }
}
