using Cluster.Engine.Adaptation;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Patterns.Notation;

/// <summary>The patterns that are written as text, with their declarations. Threads may share it once nothing more is added.</summary>
internal sealed class PatternSet
{
    // The paper's four ways for a subject to agree with its verb. A noun phrase that is not marked as an object may be a subject.
    private static readonly string Standard =
        "*AGRS *AGRV = "
        + string.Join(
            " | ",
            ((string[])["+NOMI", "-CAUS"]).SelectMany(subject =>
                ((string[])["+3RD+SG +FIN+3SG", "+3RD+PL +FIN-3SG", "-3RD +FIN-3SG", " +FIN+PAST"]).Select(rest =>
                    subject + rest
                )
            )
        );

    private readonly ElementReader _elements = new();
    private readonly PatternReader _reader;
    private readonly Dictionary<string, Agreement> _agreements = [];
    private readonly Dictionary<string, List<Entry>> _bySource = [];
    private readonly Dictionary<string, List<Entry>> _byKey = [];
    private readonly List<Entry> _unary = [];
    private int _batch;
    private int _added;

    public PatternSet(TextSide source, TextSide target)
    {
        _reader = new PatternReader(_elements, source, target);
        Declare(ElementReader.Split(Standard));
    }

    /// <summary>The features that a head does not pass up.</summary>
    public ulong LocalFeatures { get; private set; }

    /// <summary>Whether any pattern is not a learned one.</summary>
    public bool HasUsers { get; private set; }

    public IEnumerable<Pattern> All =>
        _bySource.Values.SelectMany(entries => entries).OrderBy(entry => entry.Number).Select(entry => entry.Pattern);

    /// <summary>The one-word patterns that have a symbol, which serve as a lexicon of the target's forms.</summary>
    public List<Pattern> Lexicon { get; } = [];

    /// <summary>What a word and its regular forms start with.</summary>
    public static string KeyOf(string word) =>
        Spacing.Body(word)[..Math.Min(3, Spacing.Body(word).Length)].ToString().ToLowerInvariant().Replace('’', '\'');

    /// <summary>Adds a file's lines, counted from 1. Its patterns outrank earlier files' that have the same source.</summary>
    public void Read(IEnumerable<string> lines, string file)
    {
        _batch++;
        foreach ((int index, string line) in lines.Index().Where(line => PatternFile.IsEntry(line.Item)))
        {
            try
            {
                string[] items = ElementReader.Split(Characters.Compose(line));
                if (!Declare(items))
                {
                    Add(_reader.Read(items), (file, index + 1));
                }
            }
            catch (FormatException e)
            {
                throw MtcException.At(file, index + 1, e.Message);
            }
        }
    }

    /// <summary>Adds a pattern, in place of any that differs only in its weight.</summary>
    public void Add(Pattern pattern, (string File, int Line) place = default)
    {
        Array.ForEach([pattern.Source, pattern.Target], CheckAggregates);
        var entry = new Entry(pattern, _added++, _batch, place);
        if (pattern.IsUnary)
        {
            CheckCycles(entry);
            _unary.Add(entry);
        }

        Remove(pattern);
        List<Entry> rivals = ListOf(_bySource, SourceOf(pattern));
        rivals.ForEach(rival => rival.IsOutranked |= rival.Batch < _batch && !pattern.IsLearned);
        rivals.Add(entry);
        HasUsers |= !pattern.IsLearned;
        ListOf(_byKey, AnchorOf(pattern)).Add(entry);
        if (pattern is { IsPreterminal: true, IsLearned: false, Target.Elements.Length: 1 })
        {
            Lexicon.Add(pattern);
        }
    }

    /// <summary>Removes the pattern with the same rules, and returns it.</summary>
    public Pattern? Remove(Pattern pattern)
    {
        List<Entry> rivals = ListOf(_bySource, SourceOf(pattern));
        if (rivals.Find(rival => PatternWriter.Rules(rival.Pattern) == PatternWriter.Rules(pattern)) is not { } same)
        {
            return null;
        }

        rivals.Remove(same);
        _byKey[AnchorOf(same.Pattern)].Remove(same);
        Lexicon.RemoveAll(other => ReferenceEquals(other, same.Pattern));
        return same.Pattern;
    }

    /// <summary>The patterns that may apply to a sentence whose words have these keys or longer ones, oldest first.</summary>
    public IEnumerable<Entry> For(IEnumerable<string> keys) =>
        _added == 0
            ? []
            : keys.SelectMany(key => Enumerable.Range(0, key.Length + 1).Select(length => key[..length]))
                .Distinct()
                .SelectMany(key => _byKey.GetValueOrDefault(key) ?? [])
                .OrderBy(entry => entry.Number);

    /// <summary>A symbol ranks above every symbol from which a unary pattern makes it.</summary>
    public int RankOf(string symbol) =>
        _unary
            .Where(entry => entry.Pattern.Source.Symbol.Text == symbol)
            .Select(entry => entry.Pattern.Source.Elements[0].Text)
            .Distinct()
            .Select(below => 1 + RankOf(below))
            .DefaultIfEmpty(0)
            .Max();

    /// <summary>Whether the two nonterminals of a side that have aggregate specifiers agree. One with no features agrees with anything.</summary>
    public bool Agree(Element first, ulong firstFeatures, ulong secondFeatures)
    {
        Agreement agreement = _agreements[first.Aggregate!];
        (ulong one, ulong other) =
            first.Aggregate == agreement.First ? (firstFeatures, secondFeatures) : (secondFeatures, firstFeatures);
        return agreement.Combinations.Any(pair =>
            (one == 0 || pair.First.Admits(one)) && (other == 0 || pair.Second.Admits(other))
        );
    }

    private static string SourceOf(Pattern pattern) =>
        $"{pattern.Source} {PatternWriter.Write(pattern.Source.Symbol)}".ToLowerInvariant();

    private static string AnchorOf(Pattern pattern) =>
        KeyOf(
            pattern.Source.Elements.Select(element => element.IsWord ? element.Text : "").MaxBy(word => word.Length)!
        );

    private static List<Entry> ListOf(Dictionary<string, List<Entry>> lists, string key) =>
        lists.TryGetValue(key, out List<Entry>? list) ? list : lists[key] = [];

    /// <summary>Reads <c>local OBJ</c> or <c>*A *B = +SG +SG | +PL +PL</c>, and returns false for anything else.</summary>
    private bool Declare(string[] items)
    {
        if (items is ["local", _, ..] && !items.Any(item => item is "=" or "->" or "→"))
        {
            Array.ForEach(items[1..], feature => LocalFeatures |= _elements.Features($"+{feature}").Plus);
            return true;
        }

        if (items is not [['*', >= 'A' and <= 'Z', ..] first, ['*', >= 'A' and <= 'Z', ..] second, "=", ..])
        {
            return false;
        }

        _agreements[first] = _agreements[second] = new Agreement(
            first,
            second,
            [
                .. string.Join(' ', items[3..])
                    .Split('|')
                    .Select(pair =>
                        Words.Split(pair) is [var one, var other]
                            ? (_elements.Features(one), _elements.Features(other))
                            : throw new FormatException(
                                $"Each combination needs features for {first} and for {second}, as in +SG +SG | +PL +PL."
                            )
                    ),
            ]
        );
        return true;
    }

    private void CheckAggregates(Side side)
    {
        string[] used = [.. side.Elements.Select(element => element.Aggregate).OfType<string>()];
        if (used.FirstOrDefault(name => !_agreements.ContainsKey(name)) is { } unknown)
        {
            throw new FormatException(
                $"{unknown} is not declared. Above this line, write one such as {unknown} *OTHER = +SG +SG | +PL +PL."
            );
        }

        if (used.Length > 0 && (used.Length != 2 || _agreements[used[0]] != _agreements[used[1]]))
        {
            throw new FormatException(
                $"{used[0]} needs exactly one partner on its side. Give {_agreements[used[0]].First} to one nonterminal and {_agreements[used[0]].Second} to another."
            );
        }
    }

    private void CheckCycles(Entry added)
    {
        HashSet<string> seen = [];
        if (PathFrom(added) is { } cycle)
        {
            IEnumerable<string> others = cycle
                .Skip(1)
                .Select(entry =>
                    entry.Batch == _batch
                        ? $"line {entry.Place.Line}"
                        : $"the model's `{PatternWriter.Rules(entry.Pattern)}`"
                );
            throw new FormatException(
                $"The pattern makes a cycle{(cycle.Count > 1 ? " with " : "")}{string.Join(" and ", others)}: "
                    + $"{string.Join(" -> ", cycle.Select(entry => entry.Pattern.Source.Elements[0].Text))} -> {added.Pattern.Source.Elements[0].Text}, which would never end. Give its source a word, or another symbol."
            );
        }

        List<Entry>? PathFrom(Entry entry) =>
            entry.Pattern.Source.Symbol.Text is var made && made == added.Pattern.Source.Elements[0].Text ? [entry]
            : seen.Add(made)
            && _unary
                .Where(next => next.Pattern.Source.Elements[0].Text == made)
                .Select(PathFrom)
                .FirstOrDefault(path => path is not null)
                is { } rest
                ? [entry, .. rest]
            : null;
    }

    internal sealed class Entry(Pattern pattern, int number, int batch, (string File, int Line) place)
    {
        public Pattern Pattern => pattern;

        public int Number => number;

        public int Batch => batch;

        public (string File, int Line) Place => place;

        /// <summary>Whether a later file translates the same source.</summary>
        public bool IsOutranked { get; set; }
    }
}
