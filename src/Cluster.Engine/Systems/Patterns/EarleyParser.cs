using Cluster.Engine.Search.Forests;
using Cluster.Engine.Systems.Patterns.Notation;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Patterns;

/// <summary>
/// Parses with the written patterns. Every pattern whose words the sentence has is predicted at every position, because a
/// fitted parse needs the phrases that no sentence pattern expects. <see cref="Constraints"/> decides what may fill an arc.
/// </summary>
internal sealed class EarleyParser(
    PatternSystem system,
    RuleStore rules,
    ForestBuilder builder,
    Func<int, int, int> row
)
{
    // After this many arcs, the rest of the sentence gets only patterns that are all words.
    private const int MostSteps = 100_000;
    private const int PhrasesPerSymbol = 12;

    private static readonly Rule FullParse = Rule.Identity with { IsFullParse = true };

    private readonly WordForms _forms = new(system.SourceSide.Language);
    private readonly Constraints _constraints = new(system, rules, builder, row);
    private readonly Dictionary<(int Start, int End), List<Arc>> _complete = [];
    private readonly List<Phrase> _cell = [];
    private SourceWords _sentence = null!;
    private PatternSet.Entry[] _entries = [];
    private string[] _symbols = [];

    // By the position that they have reached.
    private List<Arc>[] _active = [];
    private int _steps;

    /// <summary>Starts a sentence, and returns whether any pattern with a nonterminal may apply to it.</summary>
    public bool Start(string[] tokens)
    {
        _sentence = new SourceWords(tokens, _forms, system.Written.HasUsers ? system.SourceAnalyser : null);
        _constraints.Start(_sentence);
        _entries =
        [
            .. system
                .Written.For(_sentence.Keys)
                .Where(entry =>
                    entry
                        .Pattern.Source.Elements.Index()
                        .All(element =>
                            element.Item is { IsWord: false, Head: null }
                            || Enumerable
                                .Range(0, tokens.Length)
                                .Any(token => MayMatch(entry.Pattern, element.Index, token))
                        )
                ),
        ];
        _symbols =
        [
            .. _entries
                .SelectMany(entry =>
                    entry.Pattern.Source.Elements.Where(element => !element.IsWord).Append(entry.Pattern.Source.Symbol)
                )
                .Select(element => element.Text)
                .Distinct()
                .OrderBy(system.Written.RankOf),
        ];
        _active =
        [
            .. Enumerable
                .Range(0, tokens.Length + 1)
                .Select(start =>
                    _entries
                        .Where(entry => !entry.Pattern.IsUnary)
                        .Select(entry => new Arc(entry, start, [], []))
                        .ToList()
                ),
        ];
        _complete.Clear();
        _steps = 0;
        return _entries.Any(entry => entry.Pattern.Links.Any(link => link >= 0));
    }

    /// <summary>Moves arcs over the token before a position.</summary>
    public void Scan(int end)
    {
        Arc[] moved = [.. _active[end - 1].Where(arc => arc.Next.IsWord && MayMatch(arc.Pattern, arc.Dot, end - 1))];
        foreach (Arc arc in moved)
        {
            // A base form stands in only for a form that has no entry of its own.
            if (
                !arc.Pattern.IsPreterminal
                || WordForms.Same(arc.Next.Text, _sentence.Tokens[end - 1])
                || !moved.Any(other =>
                    other.Pattern.IsPreterminal
                    && other.Pattern.Source.Symbol.Text == arc.Pattern.Source.Symbol.Text
                    && WordForms.Same(other.Next.Text, _sentence.Tokens[end - 1])
                )
            )
            {
                Extend(arc, end - 1, null, end);
            }
        }
    }

    /// <summary>Makes the phrases of a span, and adds their uses as pieces of a row.</summary>
    public void Complete(int start, int end, List<Use> units)
    {
        _cell.Clear();
        foreach (string symbol in _symbols)
        {
            List<(Phrase Phrase, Use Use)> made = [];
            foreach (
                Arc arc in _complete
                    .GetValueOrDefault((start, end))
                    ?.Where(arc => arc.Pattern.Source.Symbol.Text == symbol)
                    ?? []
            )
            {
                if (_constraints.Apply(arc.Entry, arc.Places, arc.Fillers) is var (phrase, use))
                {
                    Add(arc.Pattern.IsLearned ? null : made, phrase, use);
                }
            }

            _cell.AddRange(
                made.GroupBy(next => next.Phrase, next => next.Use)
                    .OrderByDescending(uses => uses.Max(builder.Estimate))
                    .Take(PhrasesPerSymbol)
                    .Select(uses => uses.Key with { Node = builder.Add(start, end, [.. uses]) })
            );
            foreach (
                PatternSet.Entry entry in _entries.Where(entry =>
                    entry.Pattern.IsUnary && entry.Pattern.Source.Elements[0].Text == symbol
                )
            )
            {
                Fill(new Arc(entry, start, [], []), start, end);
            }
        }

        units.AddRange(
            _cell.Select(phrase =>
                IsWhole(start, end) && phrase is { IsFitted: false, Source.Symbol: Pattern.Sentence or Pattern.Any }
                    ? new Use(
                        FullParse,
                        [phrase.Node],
                        phrase.Source.Symbol == Pattern.Sentence ? Preferences.FullParse : -Preferences.Fragment
                    )
                    : new Use(Rule.Identity, [phrase.Node], -Preferences.Fragment)
            )
        );

        // A learned pattern has no category, and competes directly with the induced ones.
        void Add(List<(Phrase, Use)>? made, Phrase phrase, Use use)
        {
            made?.Add((phrase, use));
            units.AddRange(
                made is not null
                    ? []
                    :
                    [
                        IsWhole(start, end) && !phrase.IsFitted
                            ? use with
                            {
                                Rule = use.Rule with { IsFullParse = true },
                            }
                            : use,
                    ]
            );
        }
    }

    /// <summary>Moves the arcs that wait at a span's start over it, now that its row is made.</summary>
    public void Advance(int start, int end)
    {
        foreach (Arc arc in _active[start].Where(arc => !arc.Next.IsWord))
        {
            Fill(arc, start, end);
        }
    }

    private bool IsWhole(int start, int end) => start == 0 && !_sentence.Tokens.Skip(end).Any(Casing.IsWord);

    /// <summary>A pattern's head word matches its inflections too, unless features say which form it is.</summary>
    private bool MayMatch(Pattern pattern, int place, int token) =>
        pattern.Source.Elements[place] is var element && !element.IsWord
            ? _sentence.IsForm(token, element.Head!, element.IsVerb)
                || system.Written.Lexicon.Exists(entry => entry.Source.Symbol.Head == element.Head)
            : WordForms.Same(element.Text, _sentence.Tokens[token])
                || (
                    place == pattern.Source.Head
                    && pattern is { IsLearned: false, Source.Symbol.FeatureText: "" }
                    && _sentence.IsForm(token, element.Text, pattern.Source.Symbol.IsVerb)
                );

    private void Fill(Arc arc, int start, int end)
    {
        // The word that must follow is known, so most spans need no second look.
        Element[] elements = arc.Pattern.Source.Elements;
        if (
            _steps > MostSteps
            || (
                arc.Dot + 1 < elements.Length
                && (
                    end == _sentence.Tokens.Length
                    || (elements[arc.Dot + 1].IsWord && !MayMatch(arc.Pattern, arc.Dot + 1, end))
                )
            )
        )
        {
            return;
        }

        foreach (
            Phrase filler in _constraints
                .Fillers(arc.Pattern, arc.Dot, _cell, start, end)
                .Where(filler => filler.Node != Forest.None)
        )
        {
            Extend(arc, filler.Node, filler, end);
        }
    }

    private void Extend(Arc arc, int place, Phrase? filler, int end)
    {
        _steps++;
        arc = arc with { Places = [.. arc.Places, place], Fillers = [.. arc.Fillers, filler] };
        (
            arc.Dot < arc.Pattern.Links.Length ? _active[end]
            : _complete.TryGetValue((arc.Start, end), out List<Arc>? arcs) ? arcs
            : _complete[(arc.Start, end)] = []
        ).Add(arc);
    }

    private sealed record Arc(PatternSet.Entry Entry, int Start, int[] Places, Phrase?[] Fillers)
    {
        public Pattern Pattern => Entry.Pattern;

        public int Dot => Places.Length;

        public Element Next => Pattern.Source.Elements[Dot];
    }
}
