using Cluster.Engine.Search.Charts;

namespace Cluster.Engine.Systems.Itg;

/// <summary>
/// The bracketing transduction grammar (Wu, 1996). It has one category, and joins any two neighbours either straight,
/// which is written [A A], or inverted, which is written ⟨A A⟩. As it stands, that gives a straight run of words
/// exponentially many bracketings. So the category is split in two, which leaves such a run only one:
/// <code>
/// Any  -> [Any Unit] | Unit
/// Unit -> ⟨Any Any⟩ | Translated | Inserted Translated | Translated Inserted
/// </code>
/// </summary>
internal static class BracketingGrammar
{
    /// <summary>The symbol of a leaf that has source words.</summary>
    public const int Translated = 2;

    /// <summary>The terminal of a target word that has no source.</summary>
    public const int Inserted = 3;

    /// <summary>
    /// What every node is called in a tree, since the split of the category is of no interest to a reader.
    /// </summary>
    public const string Label = "A";

    private const int Any = ChartGrammar.Start;
    private const int Unit = 1;
    private const int SymbolCount = 4;

    /// <summary>The index of the completion that adds a node to the tree.</summary>
    private const int Bracket = 1;

    public static ChartGrammar Rules { get; } = Build();

    private static ChartGrammar Build()
    {
        BinaryRule[] joins =
        [
            new(Right: Unit, Head: Any, Inverted: false, Bracket, LogProb: 0),
            new(Right: Any, Head: Unit, Inverted: true, Bracket, LogProb: 0),
        ];
        UnaryRule[] makeUnit =
        [
            new(Head: Unit, ChartGrammar.NoCompletion, LogProb: 0),
            new(Head: Unit, Bracket, LogProb: 0, Inserted, InsertsBefore: true),
            new(Head: Unit, Bracket, LogProb: 0, Inserted, InsertsBefore: false),
        ];
        UnaryRule[] makeAny = [new(Head: Any, ChartGrammar.NoCompletion, LogProb: 0)];
        return new ChartGrammar(
            BinaryRules: OnlyFor(Any, joins),
            UnaryLayers: [OnlyFor(Translated, makeUnit), OnlyFor(Unit, makeAny)],
            Completions: [Completion.Nothing, new Completion(Productions: [], [Label], LogProb: 0)]
        );
    }

    /// <summary>A table of rules by symbol, in which only one symbol has any.</summary>
    private static T[][] OnlyFor<T>(int symbol, T[] rules)
    {
        var table = new T[SymbolCount][];
        Array.Fill(table, []);
        table[symbol] = rules;
        return table;
    }
}
