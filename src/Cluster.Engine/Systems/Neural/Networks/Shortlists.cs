namespace Cluster.Engine.Systems.Neural.Networks;

/// <summary>
/// A word that a given word produces, with its discounted count. Stored networks depend on its layout.
/// </summary>
internal readonly record struct ShortlistEntry(NetworkWord Word, float Count)
{
    /// <summary>In the last entry of a shortlist, how many distinct words were left off it.</summary>
    public int OtherWordCount => Word.Id;

    /// <summary>The entry that ends a shortlist, and stands for all the words that are not on it.</summary>
    public static ShortlistEntry ForOtherWords(int wordCount, float count) => new(new(wordCount, Ending: 0), count);
}

/// <summary>
/// For each given word, a shortlist of the commonest words that it produces in the corpus. A network chooses among
/// these alone, so its softmax is cheap, and it starts from their counts, so it has only the context left to learn.
/// Each list ends with one entry for all other words.
/// </summary>
/// <param name="Starts">Where each given word's list starts among the entries, and last where they all end.</param>
/// <param name="Entries">The lists, one after another.</param>
internal sealed record Shortlists(int[] Starts, ShortlistEntry[] Entries)
{
    /// <summary>The most entries in a list, with the one for other words.</summary>
    public const int MaxLength = 24;

    // Absolute discounting takes this from each listed word's count, and gives it to the other words.
    private const float Discount = 0.6f;

    // The other words also get this part of one discount, so that their count is never zero.
    private const float SpareDiscounts = 0.5f;

    private const int GivenShift = 32;

    /// <summary>A given word and a word that it produced as one number, which sorts by the given word first.</summary>
    public static long PackPair(int given, int produced) => ((long)given << GivenShift) | (uint)produced;

    /// <summary>Makes the lists by sorting and counting pairs.</summary>
    /// <param name="pairs">A <see cref="PackPair"/> for each produced word of the corpus.</param>
    /// <param name="givenWordCount">The size of the given side's vocabulary.</param>
    /// <param name="producedWords">The produced side's vocabulary, by id.</param>
    public static Shortlists Count(Span<long> pairs, int givenWordCount, NetworkWord[] producedWords)
    {
        pairs.Sort();
        int[] starts = new int[givenWordCount + 1];
        List<ShortlistEntry> entries = [];
        List<ShortlistEntry> counted = [];
        for (int given = 0; given < givenWordCount; given++)
        {
            counted.Clear();
            while (!pairs.IsEmpty && pairs[0] >> GivenShift == given)
            {
                int produced = (int)pairs[0];
                int count = CountLeadingCopies(pairs);
                counted.Add(new ShortlistEntry(producedWords[produced], count));
                pairs = pairs[count..];
            }

            AddList(counted, entries);
            starts[given + 1] = entries.Count;
        }

        return new Shortlists(starts, [.. entries]);
    }

    private static int CountLeadingCopies(ReadOnlySpan<long> pairs)
    {
        int firstOther = pairs.IndexOfAnyExcept(pairs[0]);
        return firstOther >= 0 ? firstOther : pairs.Length;
    }

    /// <summary>Adds one given word's list, from the counts of all the words that it produced.</summary>
    private static void AddList(List<ShortlistEntry> counted, List<ShortlistEntry> entries)
    {
        ShortlistEntry[] commonestFirst = [.. counted.OrderByDescending(entry => entry.Count)];
        int listed = Math.Min(commonestFirst.Length, MaxLength - 1);
        foreach (ShortlistEntry entry in commonestFirst.AsSpan(0, listed))
        {
            entries.Add(entry with { Count = entry.Count - Discount });
        }

        ShortlistEntry[] others = commonestFirst[listed..];
        float discounted = Discount * (listed + SpareDiscounts);
        entries.Add(ShortlistEntry.ForOtherWords(others.Length, discounted + others.Sum(entry => entry.Count)));
    }
}

/// <summary>The arrays of some <see cref="Shortlists"/>, mapped or pinned, which must outlive this.</summary>
internal readonly unsafe struct ShortlistView(int* starts, ShortlistEntry* entries)
{
    public ReadOnlySpan<ShortlistEntry> Of(int given) =>
        new(entries + starts[given], starts[given + 1] - starts[given]);
}
