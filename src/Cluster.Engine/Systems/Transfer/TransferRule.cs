using Cluster.Engine.Models.Lexicons;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// The target side of a transfer rule: the snippet of target f-structure that replaces a snippet of the source. The
/// source side is the key under which it is stored, which <see cref="RuleKeys"/> makes.
/// <para>
/// Rules are stored in a <see cref="PhraseTable"/>, as numbers in place of a translation's words. First comes the count
/// of units. Each unit then has its predicate, function, tag, parent, sources, count of tokens and tokens. The rest is
/// two functions for each argument.
/// </para>
/// </summary>
/// <param name="Units">
/// The predicates that it makes, in the order in which they were seen. With none, it drops its source.
/// </param>
/// <param name="Arguments">The functions that it gives to the arguments which it leaves open.</param>
/// <param name="Scores">Indexed by <see cref="RuleScores"/>.</param>
internal sealed record TransferRule(TargetUnit[] Units, ArgumentMapping[] Arguments, float[] Scores)
{
    /// <summary>The index of the unit that depends on whatever is above the rule, or of the last such unit.</summary>
    public int Top { get; } = Array.FindLastIndex(Units, unit => unit.Parent < 0);

    /// <summary>A hash of all its target tokens.</summary>
    public ulong Spelling { get; } = PhraseHash.Of([.. Units.SelectMany(unit => unit.Tokens)]);

    /// <summary>The numbers by which a table stores a rule.</summary>
    public static int[] Encode(IReadOnlyCollection<TargetUnit> units, IEnumerable<ArgumentMapping> arguments)
    {
        List<int> numbers = [units.Count];
        foreach (TargetUnit unit in units)
        {
            // A table stores no negative numbers, so parents are counted from 1.
            numbers.AddRange(
                unit.Predicate,
                unit.Function,
                unit.Tag,
                unit.Parent + 1,
                unit.Sources,
                unit.Tokens.Length
            );
            numbers.AddRange(unit.Tokens);
        }

        foreach (ArgumentMapping argument in arguments)
        {
            numbers.AddRange(argument.From, argument.To);
        }

        return [.. numbers];
    }

    public static TransferRule Decode(PhraseRecord record)
    {
        ReadOnlySpan<int> numbers = record.Words(new int[record.TargetLength]);
        var units = new TargetUnit[Take(ref numbers)];
        for (int i = 0; i < units.Length; i++)
        {
            units[i] = TakeUnit(ref numbers);
        }

        var arguments = new ArgumentMapping[numbers.Length / 2];
        for (int i = 0; i < arguments.Length; i++)
        {
            arguments[i] = new ArgumentMapping(From: Take(ref numbers), To: Take(ref numbers));
        }

        float[] scores = new float[RuleScores.Count];
        for (int k = 0; k < scores.Length; k++)
        {
            scores[k] = record.Score(k);
        }

        return new TransferRule(units, arguments, scores);
    }

    /// <summary>
    /// The context of anything that depends on one of its units. Nothing is known for
    /// <see cref="TargetUnit.NoParent"/>.
    /// </summary>
    public PredicateContext ContextUnder(int unit) =>
        new(Grandparent: PredicateOf(unit < 0 ? unit : Units[unit].Parent), Parent: PredicateOf(unit));

    private static TargetUnit TakeUnit(ref ReadOnlySpan<int> numbers)
    {
        int predicate = Take(ref numbers);
        int function = Take(ref numbers);
        int tag = Take(ref numbers);
        int parent = Take(ref numbers) - 1;
        int sources = Take(ref numbers);
        int tokenCount = Take(ref numbers);
        int[] tokens = numbers[..tokenCount].ToArray();
        numbers = numbers[tokenCount..];
        return new TargetUnit(predicate, function, tag, parent, sources, tokens);
    }

    /// <summary>Removes the first number and returns it.</summary>
    private static int Take(ref ReadOnlySpan<int> numbers)
    {
        int first = numbers[0];
        numbers = numbers[1..];
        return first;
    }

    private int PredicateOf(int unit) => unit < 0 ? PredicateContext.NotKnown : Units[unit].Predicate;
}
