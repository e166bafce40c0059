using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Search;
using Cluster.Engine.Search.Forests;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Patterns;

/// <summary>
/// Builds a sentence's forest from left to right. Each span gets a node for the single patterns that cover it, written or
/// induced, and one for those in a row. The row over the whole sentence always exists, which is the fitted parse.
/// </summary>
internal sealed class PatternChart
{
    // Rows that do not start the sentence only fill nonterminals, and a user's may be longer than an induced one.
    private const int Reach = 10;
    private const int WrittenReach = 30;
    private const int InvertedReach = 5;

    private readonly PatternSystem _system;
    private readonly Forest _forest;
    private readonly RuleStore _rules;
    private readonly ForestBuilder _builder;
    private readonly EarleyParser _written;
    private readonly List<Use> _uses = [];
    private readonly List<(InducedRule[] Rules, int[] Places, float Inside)> _matches = [];
    private readonly PriorityQueue<(int Match, int Rule), long> _agenda = new();
    private readonly int[] _symbols = new int[Math.Max(PhraseRecord.MaxLength, GapExtractor.MaxSymbols)];
    private readonly int[] _places = new int[Math.Max(PhraseRecord.MaxLength, GapExtractor.MaxSymbols)];
    private int[] _words = [];
    private int[,] _units = new int[0, 0];
    private int[,] _rows = new int[0, 0];
    private int _mostUses;

    public PatternChart(PatternSystem system, Forest forest, RuleStore rules, ForestBuilder builder)
    {
        (_system, _forest, _rules, _builder) = (system, forest, rules, builder);
        _written = new EarleyParser(system, rules, builder, (start, end) => _rows[start, end]);
    }

    /// <summary>Returns the root.</summary>
    public int Build(string[] tokens, SearchRequest request, ForestPruning pruning)
    {
        _mostUses = float.IsFinite(pruning.Reach) ? 1 + (pruning.Beam / 2) : int.MaxValue;
        _rules.StartSentence();
        _words = Array.ConvertAll(tokens, token => _system.Source.Find(token));
        (_units, _rows) = (new int[tokens.Length, tokens.Length + 1], new int[tokens.Length, tokens.Length + 1]);
        int reach = _written.Start(tokens) ? WrittenReach : Reach;
        Rule inversion = _rules.Inversion();
        for (int end = 1; end <= tokens.Length; end++)
        {
            _written.Scan(end);
            for (int start = end - 1; start >= 0; start--)
            {
                _uses.Clear();
                _written.Complete(start, end, _uses);
                int written = _uses.Count;
                AddInduced(start, end, inversion);
                if (end == start + 1 && _uses.Count == written)
                {
                    // With no corpus, punctuation that no pattern translates is meant to stay.
                    bool unknown =
                        tokens[start] != Placeholder.Token
                        && (_system.Phrases is not null || Casing.IsWord(tokens[start]));
                    _uses.Add(_rules.Maker.Copy(tokens, start, request, unknown));
                }

                _units[start, end] = _builder.Add(start, end, _uses);
                _rows[start, end] = start == 0 || end - start <= reach ? AddRow(start, end) : Forest.None;
                _written.Advance(start, end);
            }
        }

        return _rows[0, tokens.Length];
    }

    private int AddRow(int start, int end)
    {
        if (end == start + 1)
        {
            return _units[start, end];
        }

        int row = _forest.AddNode(start, end);
        for (int middle = start; middle < end; middle++)
        {
            if (_units[middle, end] is var unit and not Forest.None)
            {
                _forest.AddEdge(
                    row,
                    middle == start ? unit : _rows[start, middle],
                    middle == start ? Forest.None : unit,
                    ForestBuilder.Join,
                    0
                );
            }
        }

        return row;
    }

    private void AddInduced(int start, int end, Rule inversion)
    {
        if (_system.Phrases is null || end - start > Reach)
        {
            return;
        }

        _matches.Clear();
        _agenda.Clear();
        Match(start, end, 0, 0, PhraseHash.Empty, 0);
        float best = float.NegativeInfinity;
        for (int taken = 0; taken < _mostUses && _agenda.TryDequeue(out (int Match, int Rule) next, out _); taken++)
        {
            (InducedRule[] rules, int[] places, float inside) = _matches[next.Match];
            best = Math.Max(best, inside + rules[next.Rule].Estimate);
            if (_builder.Lags(inside + rules[next.Rule].Estimate, best))
            {
                break;
            }

            _uses.Add(new Use(_rules.Open(rules, next.Rule), places));
            Offer(next.Match, next.Rule + 1);
        }

        for (int middle = start + 1; middle < end && end - start <= InvertedReach; middle++)
        {
            _uses.Add(new Use(inversion, [_rows[start, middle], _rows[middle, end]]));
        }
    }

    /// <summary>Spells the rest of a span in every way that an induced source could: with words, and at most two gaps that do not touch.</summary>
    private void Match(int at, int end, int symbols, int gaps, ulong hash, float inside)
    {
        if (at == end)
        {
            if (_rules.Induced(hash, _symbols.AsSpan(0, symbols)) is [_, ..] rules)
            {
                _matches.Add((rules, _places[..symbols], inside));
                Offer(_matches.Count - 1, 0);
            }

            return;
        }

        if (
            _words[at] != Vocabulary.Unknown
            && symbols < (gaps > 0 ? GapExtractor.MaxSymbols : _system.Phrases!.MaxSourceLength)
        )
        {
            (_symbols[symbols], _places[symbols]) = (_words[at], at);
            Match(at + 1, end, symbols + 1, gaps, PhraseHash.Extend(hash, _words[at]), inside);
        }

        bool mayGap =
            gaps < 2
            && symbols < GapExtractor.MaxSymbols
            && (symbols == 0 || _symbols[symbols - 1] != GapExtractor.Gap);
        for (int after = at + 1; mayGap && after <= (symbols == 0 ? end - 1 : end); after++)
        {
            (_symbols[symbols], _places[symbols]) = (GapExtractor.Gap, _rows[at, after]);
            Match(
                after,
                end,
                symbols + 1,
                gaps + 1,
                PhraseHash.Extend(hash, GapExtractor.Gap),
                inside + _builder.Inside(_rows[at, after])
            );
        }
    }

    private void Offer(int match, int rule)
    {
        if (rule < _matches[match].Rules.Length)
        {
            _agenda.Enqueue(
                (match, rule),
                Priority.Of(_matches[match].Inside + _matches[match].Rules[rule].Estimate, match)
            );
        }
    }
}
