using Cluster.Engine.Adaptation;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Patterns.Notation;

/// <summary>
/// A model's written patterns: all those that are kept as text, whether a user wrote them or they were learned from
/// corrected sentences. Each is filed under the first letters of its longest source word, so that a sentence meets only
/// the few that could apply to it. Threads may share the set once nothing more is added.
/// </summary>
internal sealed class PatternSet
{
    // A key is this short so that a word and its regular inflections have the same one.
    private const int KeyLength = 3;

    private readonly PatternReader _reader;
    private readonly UnaryPatterns _unary = new();
    private readonly Dictionary<string, List<PatternEntry>> _bySourceRule = [];
    private readonly Dictionary<string, List<PatternEntry>> _byKey = [];
    private int _filesRead;
    private int _patternsAdded;

    public PatternSet(TextSide source, TextSide target)
    {
        var features = new FeatureBits();
        _reader = new PatternReader(features, source, target);
        Declarations = new Declarations(features);
    }

    public Declarations Declarations { get; }

    /// <summary>Whether any pattern has been added that is not a learned one.</summary>
    public bool HasUserPatterns { get; private set; }

    /// <summary>The patterns, oldest first.</summary>
    public IEnumerable<Pattern> All =>
        _bySourceRule
            .Values.SelectMany(entries => entries)
            .OrderBy(entry => entry.Number)
            .Select(entry => entry.Pattern);

    /// <summary>The user's patterns that have one word on each side. They tell which forms a base form has.</summary>
    public List<Pattern> Lexicon { get; } = [];

    /// <summary>The key under which the patterns for a word are found: its first letters, in lower case.</summary>
    public static string KeyOf(string word)
    {
        ReadOnlySpan<char> letters = Spacing.WithoutMarks(word);
        string prefix = letters[..Math.Min(KeyLength, letters.Length)].ToString();
        return prefix.ToLowerInvariant().Replace('’', '\'');
    }

    /// <summary>
    /// Adds a file's lines. Its patterns outrank those of earlier files that have the same source rule.
    /// </summary>
    /// <exception cref="MtcException">A line has a mistake.</exception>
    public void Read(IEnumerable<string> lines, string fileName)
    {
        _filesRead++;
        int lineNumber = 0;
        foreach (string line in lines)
        {
            lineNumber++;
            try
            {
                ReadLine(line, lineNumber);
            }
            catch (FormatException mistake)
            {
                throw MtcException.At(fileName, lineNumber, mistake.Message);
            }
        }
    }

    /// <summary>Adds a pattern, in place of any that differs only in its weight.</summary>
    public void Add(Pattern pattern, int lineNumber = 0)
    {
        Declarations.CheckAggregates(pattern.Source);
        Declarations.CheckAggregates(pattern.Target);
        var entry = new PatternEntry(pattern, _patternsAdded, _filesRead, lineNumber);
        _patternsAdded++;
        if (pattern.IsUnary)
        {
            _unary.Add(entry);
        }

        Remove(pattern);
        List<PatternEntry> rivals = GetOrAddList(_bySourceRule, SourceRuleOf(pattern));
        if (!pattern.IsLearned)
        {
            HasUserPatterns = true;
            foreach (PatternEntry rival in rivals)
            {
                rival.IsOutranked |= rival.FileNumber < _filesRead;
            }
        }

        rivals.Add(entry);
        GetOrAddList(_byKey, KeyOf(pattern)).Add(entry);
        if (pattern is { IsPreterminal: true, IsLearned: false, Target.Elements.Length: 1 })
        {
            Lexicon.Add(pattern);
        }
    }

    /// <summary>Removes the pattern that has the same two rules, and returns it, or null if there is none.</summary>
    public Pattern? Remove(Pattern pattern)
    {
        List<PatternEntry> rivals = GetOrAddList(_bySourceRule, SourceRuleOf(pattern));
        PatternEntry? same = rivals.Find(rival =>
            PatternWriter.WriteRules(rival.Pattern) == PatternWriter.WriteRules(pattern)
        );
        if (same is null)
        {
            return null;
        }

        rivals.Remove(same);
        _byKey[KeyOf(same.Pattern)].Remove(same);
        Lexicon.RemoveAll(other => ReferenceEquals(other, same.Pattern));
        return same.Pattern;
    }

    /// <summary>The patterns that may apply to a sentence whose words have these keys, oldest first.</summary>
    public IEnumerable<PatternEntry> CandidatesFor(IEnumerable<string> keys)
    {
        if (_patternsAdded == 0)
        {
            return [];
        }

        // Shorter keys are looked up too: "go" must be found for "goes", and a pattern with no word has the empty key.
        return keys.SelectMany(PrefixesOf)
            .Distinct()
            .SelectMany(key => _byKey.GetValueOrDefault(key) ?? [])
            .OrderBy(entry => entry.Number);
    }

    /// <inheritdoc cref="UnaryPatterns.RankOf"/>
    public int RankOf(string symbol) => _unary.RankOf(symbol);

    private static IEnumerable<string> PrefixesOf(string key) =>
        Enumerable.Range(0, key.Length + 1).Select(length => key[..length]);

    private static string SourceRuleOf(Pattern pattern) =>
        $"{pattern.Source} {PatternWriter.Write(pattern.Source.Symbol)}".ToLowerInvariant();

    private static string KeyOf(Pattern pattern)
    {
        Element? longestWord = pattern.Source.Elements.Where(element => element.IsWord).MaxBy(word => word.Text.Length);
        return KeyOf(longestWord?.Text ?? "");
    }

    private static List<PatternEntry> GetOrAddList(Dictionary<string, List<PatternEntry>> lists, string key)
    {
        if (!lists.TryGetValue(key, out List<PatternEntry>? list))
        {
            list = [];
            lists[key] = list;
        }

        return list;
    }

    private void ReadLine(string line, int lineNumber)
    {
        if (!PatternFile.IsEntry(line))
        {
            return;
        }

        string[] items = PatternSyntax.SplitItems(Characters.Compose(line));
        if (!Declarations.TryRead(items))
        {
            Add(_reader.Read(items), lineNumber);
        }
    }
}
