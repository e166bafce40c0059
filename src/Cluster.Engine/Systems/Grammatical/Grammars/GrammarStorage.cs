using Cluster.Engine.PartFiles;

namespace Cluster.Engine.Systems.Grammatical.Grammars;

/// <summary>
/// Stores a <see cref="Grammar"/> as a part of a model. It is small, so it is read into objects and not used in place.
/// <para>
/// The first section has names, one a line: those of the symbols, of which the start symbol is the first, and then the
/// source tags of the tag map (a grammar file's lines such as <c>NOUN =&gt; N | Loc</c>). The second section is
/// integers, in which every list starts with its length. It has these four lists:
/// </para>
/// <list type="number">
/// <item>The words of each symbol.</item>
/// <item>
/// The productions, or rules. Each is its head (the left side), its body, 1 if it is mirrored, and the bits of its log
/// probability.
/// </item>
/// <item>The symbols of each source tag.</item>
/// <item>The open tags, which are those that a word may have when nothing else is known about it.</item>
/// </list>
/// </summary>
internal static class GrammarStorage
{
    private const int NamesSection = 0;
    private const int NumbersSection = 1;

    private static readonly PartFormat Format = new("grammar", Version: 1, Sections: 2);

    public static void Write(string path, Grammar grammar)
    {
        List<string> names = [];
        List<int> numbers = [grammar.Symbols.Length];
        foreach (GrammarSymbol symbol in grammar.Symbols)
        {
            names.Add(symbol.Name);
            AddList(numbers, symbol.Words);
        }

        numbers.Add(grammar.Productions.Length);
        foreach (Production production in grammar.Productions)
        {
            numbers.Add(production.Head);
            AddList(numbers, production.Body);
            numbers.Add(production.Mirrored ? 1 : 0);
            numbers.Add(BitConverter.SingleToInt32Bits(production.LogProb));
        }

        numbers.Add(grammar.TagMap.Count);
        foreach (string tag in grammar.TagMap.Keys.Order(StringComparer.Ordinal))
        {
            names.Add(tag);
            AddList(numbers, grammar.TagMap[tag]);
        }

        AddList(numbers, grammar.OpenTags);
        using var part = new PartWriter(path, Format);
        part.WriteSection<char>(string.Join('\n', names));
        part.WriteSection<int>([.. numbers]);
    }

    public static Grammar Read(string path)
    {
        using var part = new MappedPart(path, Format);
        var names = new Queue<string>(part.Section<char>(NamesSection).ToString().Split('\n'));
        var numbers = new Queue<int>(part.Section<int>(NumbersSection).ToArray());

        var symbols = new GrammarSymbol[numbers.Dequeue()];
        for (int i = 0; i < symbols.Length; i++)
        {
            symbols[i] = new GrammarSymbol(names.Dequeue(), ReadList(numbers));
        }

        var productions = new Production[numbers.Dequeue()];
        for (int i = 0; i < productions.Length; i++)
        {
            int head = numbers.Dequeue();
            int[] body = ReadList(numbers);
            bool mirrored = numbers.Dequeue() != 0;
            float logProb = BitConverter.Int32BitsToSingle(numbers.Dequeue());
            productions[i] = new Production(head, body, mirrored, logProb);
        }

        Dictionary<string, int[]> tagMap = [];
        int tagCount = numbers.Dequeue();
        for (int i = 0; i < tagCount; i++)
        {
            tagMap.Add(names.Dequeue(), ReadList(numbers));
        }

        return new Grammar(symbols, productions, tagMap, OpenTags: ReadList(numbers));
    }

    private static void AddList(List<int> numbers, int[] items)
    {
        numbers.Add(items.Length);
        numbers.AddRange(items);
    }

    private static int[] ReadList(Queue<int> numbers)
    {
        int[] items = new int[numbers.Dequeue()];
        for (int i = 0; i < items.Length; i++)
        {
            items[i] = numbers.Dequeue();
        }

        return items;
    }
}
