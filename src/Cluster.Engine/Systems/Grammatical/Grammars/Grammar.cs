using Cluster.Engine.PartFiles;

namespace Cluster.Engine.Systems.Grammatical.Grammars;

/// <summary>A rule in target order, with the natural log of its probability given its head.</summary>
internal sealed record Production(int Head, int[] Body, bool Mirrored, float LogProb);

/// <summary>A category, a tag, or with <paramref name="Words"/> a terminal, which is those target words.</summary>
internal sealed record GrammarSymbol(string Name, int[] Words)
{
    public bool IsTerminal => Words.Length > 0;
}

/// <summary>A context-free grammar of the target language. Its first symbol is the start symbol.</summary>
/// <param name="Symbols">By number.</param>
/// <param name="Productions">None has an empty body.</param>
/// <param name="TagMap">The symbols that a copied word may have, by the source tagger's tag.</param>
/// <param name="OpenTags">The symbols that a word may have when nothing else is known.</param>
internal sealed record Grammar(
    GrammarSymbol[] Symbols,
    Production[] Productions,
    IReadOnlyDictionary<string, int[]> TagMap,
    int[] OpenTags
)
{
    public const int Start = 0;

    // Sections: names, one a line, of the symbols and then the source tags; and integers, in which every list starts with its length.
    private static readonly PartFormat Format = new("grammar", 1, Sections: 2);

    public static Grammar Read(string path)
    {
        using var part = new MappedPart(path, Format);
        string[] names = part.Section<char>(0).ToString().Split('\n');
        var numbers = new Queue<int>(part.Section<int>(1).ToArray());
        T[] List<T>(Func<int, T> read) => [.. Enumerable.Range(0, numbers.Dequeue()).Select(read)];
        int[] Numbers() => List(_ => numbers.Dequeue());
        GrammarSymbol[] symbols = List(i => new GrammarSymbol(names[i], Numbers()));
        return new Grammar(
            symbols,
            List(_ => new Production(
                numbers.Dequeue(),
                Numbers(),
                numbers.Dequeue() != 0,
                BitConverter.Int32BitsToSingle(numbers.Dequeue())
            )),
            List(i => (names[symbols.Length + i], Numbers())).ToDictionary(),
            Numbers()
        );
    }

    public void Write(string path)
    {
        string[] tags = [.. TagMap.Keys.Order(StringComparer.Ordinal)];
        static int[] List(int[] items) => [items.Length, .. items];
        using var part = new PartWriter(path, Format);
        part.WriteSection<char>(string.Join('\n', [.. Symbols.Select(symbol => symbol.Name), .. tags]));
        part.WriteSection<int>([
            Symbols.Length,
            .. Symbols.SelectMany(symbol => List(symbol.Words)),
            Productions.Length,
            .. Productions.SelectMany(rule =>
                (int[])
                    [rule.Head, .. List(rule.Body), rule.Mirrored ? 1 : 0, BitConverter.SingleToInt32Bits(rule.LogProb)]
            ),
            tags.Length,
            .. tags.SelectMany(tag => List(TagMap[tag])),
            .. List(OpenTags),
        ]);
    }

    /// <summary>The same rules, with probabilities in proportion to a positive count for each.</summary>
    public Grammar Weighted(double[] counts)
    {
        double[] totals = new double[Symbols.Length];
        for (int i = 0; i < counts.Length; i++)
        {
            totals[Productions[i].Head] += counts[i];
        }

        return this with
        {
            Productions =
            [
                .. Productions.Select(
                    (rule, i) => rule with { LogProb = (float)Math.Log(counts[i] / totals[rule.Head]) }
                ),
            ],
        };
    }
}
