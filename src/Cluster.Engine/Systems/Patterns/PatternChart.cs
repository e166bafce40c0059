using Cluster.Engine.Search;
using Cluster.Engine.Search.Forests;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Patterns;

/// <summary>
/// Builds the forest of a sentence's translations, span by span from left to right. Each span gets two nodes:
/// <list type="bullet">
/// <item>Its <em>unit</em> holds the single patterns that cover it: written ones from the <see cref="EarleyParser"/>,
/// induced ones from the <see cref="InducedMatcher"/>, or a copy of a token that nothing translates.</item>
/// <item>Its <em>sequence</em> holds the ways to cover it with one or more units in source order, as glue rules do.
/// Sequences fill the gaps of induced patterns, and any nonterminal that no written pattern derives.</item>
/// </list>
/// The root is the sequence of the whole sentence. It always exists, so a sentence with no full parse gets a fitted
/// one.
/// </summary>
internal sealed class PatternChart
{
    // The most tokens that an induced pattern covers, with its gaps.
    private const int LongestInducedSpan = 10;

    // The most tokens in a sequence that fills a written pattern's nonterminal.
    private const int LongestWrittenFiller = 30;

    // The most tokens in two phrases that change places without a pattern that says so.
    private const int LongestInversion = 5;

    private readonly PatternSystem _system;
    private readonly Forest _forest;
    private readonly RuleStore _rules;
    private readonly ForestBuilder _builder;
    private readonly EarleyParser _written;
    private readonly InducedMatcher _induced;
    private readonly SpanNodes _units = new();
    private readonly SpanNodes _sequences = new();

    // The uses for the unit that is being made.
    private readonly List<RuleUse> _uses = [];

    public PatternChart(PatternSystem system, Forest forest, RuleStore rules, ForestBuilder builder)
    {
        _system = system;
        _forest = forest;
        _rules = rules;
        _builder = builder;
        _written = new EarleyParser(system, rules, builder, _sequences);
        _induced = new InducedMatcher(system, rules, builder, _sequences);
    }

    /// <summary>Fills the forest, and returns its root.</summary>
    public int Build(string[] tokens, SearchRequest request, ForestPruning pruning)
    {
        _rules.StartSentence();
        _units.StartSentence(tokens.Length);
        _sequences.StartSentence(tokens.Length);
        _induced.StartSentence(tokens, pruning);
        _written.StartSentence(tokens);
        int longestFiller = _written.HasNonterminals ? LongestWrittenFiller : LongestInducedSpan;
        Rule inversion = _rules.Inversion();
        for (int end = 1; end <= tokens.Length; end++)
        {
            _written.Scan(end);
            for (int start = end - 1; start >= 0; start--)
            {
                _units[start, end] = AddUnit(tokens, start, end, inversion, request);

                // A sequence that does not start the sentence is of use only as a filler.
                bool needsSequence = start == 0 || end - start <= longestFiller;
                _sequences[start, end] = needsSequence ? AddSequence(start, end) : Forest.None;
                _written.Advance(start, end);
            }
        }

        return _sequences[0, tokens.Length];
    }

    private int AddUnit(string[] tokens, int start, int end, Rule inversion, SearchRequest request)
    {
        _uses.Clear();
        _written.Complete(start, end, _uses);
        int writtenUses = _uses.Count;
        if (_system.HasInducedPatterns && end - start <= LongestInducedSpan)
        {
            _induced.AddUses(start, end, _uses);
            AddInversions(start, end, inversion);
        }

        // A token with no induced translation may be copied, even if a written pattern also translates it.
        if (end == start + 1 && _uses.Count == writtenUses)
        {
            _uses.Add(_rules.Maker.Copy(tokens, start, request, CountsAsUnknown(tokens[start])));
        }

        return _builder.Add(start, end, _uses);
    }

    /// <summary>A placeholder is meant to be copied, and in a model with no corpus so is punctuation.</summary>
    private bool CountsAsUnknown(string token) =>
        token != Placeholder.Token && (_system.HasInducedPatterns || Casing.IsWord(token));

    private void AddInversions(int start, int end, Rule inversion)
    {
        if (end - start > LongestInversion)
        {
            return;
        }

        for (int middle = start + 1; middle < end; middle++)
        {
            _uses.Add(new RuleUse(inversion, [_sequences[start, middle], _sequences[middle, end]]));
        }
    }

    /// <summary>A sequence is either its span's own unit, or a shorter sequence followed by a unit.</summary>
    private int AddSequence(int start, int end)
    {
        int ownUnit = _units[start, end];
        if (end == start + 1)
        {
            return ownUnit;
        }

        int sequence = _forest.AddNode(start, end);
        if (ownUnit != Forest.None)
        {
            _forest.AddEdge(sequence, ownUnit, Forest.None, ForestBuilder.Join, 0);
        }

        for (int middle = start + 1; middle < end; middle++)
        {
            int lastUnit = _units[middle, end];
            if (lastUnit != Forest.None)
            {
                _forest.AddEdge(sequence, _sequences[start, middle], lastUnit, ForestBuilder.Join, 0);
            }
        }

        return sequence;
    }
}
