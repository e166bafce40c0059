using Cluster.Engine.Models.Lexicons;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>A predicate that a rule makes. Predicates, functions and tags are ids in the transfer vocabulary.</summary>
/// <param name="Predicate">Its lemma.</param>
/// <param name="Function">What it is to its parent.</param>
/// <param name="Tag">Its part of speech.</param>
/// <param name="Parent">The place of its parent in the rule, or -1.</param>
/// <param name="Sources">A bit for each source unit of the rule that it is linked to.</param>
/// <param name="Tokens">The form in which it was seen, as ids in the target vocabulary.</param>
internal sealed record TargetUnit(int Predicate, int Function, int Tag, int Parent, int Sources, int[] Tokens);

/// <summary>
/// The target side of a rule, with its units in the order in which they were seen. In a <see cref="PhraseTable"/> its words are
/// numbers: the count of units, each unit's fields and its counted tokens, and then pairs of functions for its open arguments.
/// </summary>
internal sealed record TransferRule(TargetUnit[] Units, (int From, int To)[] Arguments, float[] Scores)
{
    // After the four of a phrase pair, which are those of the predicates whatever their forms.
    public const int FormScore = 4;
    public const int SingletonScore = 5;
    public const int ScoreCount = 6;

    /// <summary>The first number of a table's key says what it is: a snippet by its predicates or by its forms, or a function with a tag.</summary>
    public const int ByPredicates = 3,
        ByForms = 4,
        ByFunction = 5;

    /// <summary>The unit that the rule's parent governs.</summary>
    public int Top { get; } = Array.FindLastIndex(Units, unit => unit.Parent < 0);

    public ulong Spelling { get; } = PhraseHash.Of([.. Units.SelectMany(unit => unit.Tokens)]);

    /// <summary>A snippet's key: each unit's id and the place of its parent.</summary>
    public static int[] Key(int kind, FStructure structure, int[] snippet, int[] ids)
    {
        int[] key = new int[1 + (2 * snippet.Length)];
        key[0] = kind;
        for (int place = 0; place < snippet.Length; place++)
        {
            (key[1 + (2 * place)], key[2 + (2 * place)]) = (
                ids[snippet[place]],
                1 + Array.IndexOf(snippet, structure[snippet[place]].Parent)
            );
        }

        return key;
    }

    public static TransferRule Read(PhraseRecord record)
    {
        Span<int> numbers = record.Words(new int[record.TargetLength]);
        var units = new TargetUnit[numbers[0]];
        numbers = numbers[1..];
        foreach (ref TargetUnit unit in units.AsSpan())
        {
            unit = new TargetUnit(
                numbers[0],
                numbers[1],
                numbers[2],
                numbers[3] - 1,
                numbers[4],
                numbers.Slice(6, numbers[5]).ToArray()
            );
            numbers = numbers[(6 + numbers[5])..];
        }

        float[] scores = new float[ScoreCount];
        for (int k = 0; k < scores.Length; k++)
        {
            scores[k] = record.Score(k);
        }

        return new TransferRule(units, [.. numbers.ToArray().Chunk(2).Select(pair => (pair[0], pair[1]))], scores);
    }

    public static int[] Numbers(IReadOnlyCollection<TargetUnit> units, IEnumerable<(int From, int To)> arguments) =>
        [
            units.Count,
            .. units.SelectMany(unit =>
                (int[])
                    [
                        unit.Predicate,
                        unit.Function,
                        unit.Tag,
                        unit.Parent + 1,
                        unit.Sources,
                        unit.Tokens.Length,
                        .. unit.Tokens,
                    ]
            ),
            .. arguments.SelectMany(pair => (int[])[pair.From, pair.To]),
        ];
}
