using Cluster.Engine.Search.Forests;
using Cluster.Engine.Systems.Patterns.Notation;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Patterns;

/// <summary>
/// Parses a sentence with the source rules of the written patterns, by Earley's algorithm as Takeda (1996) does.
/// <para>
/// <see cref="PatternChart"/> drives it from left to right. For each end position it calls <see cref="Scan"/>, and then
/// for each span with that end, shortest first, <see cref="Complete"/> and <see cref="Advance"/>. Unlike Earley's, it
/// predicts at every position every pattern whose words the sentence has, because a fitted parse needs the phrases that
/// no sentence pattern expects. <see cref="FillerFinder"/> decides what may fill a nonterminal, and
/// <see cref="PatternApplier"/> what a complete arc makes.
/// </para>
/// </summary>
internal sealed class EarleyParser
{
    // After this many arcs, the rest of the sentence gets only the patterns that are all words.
    private const int MostArcs = 100_000;

    // The most constituents with one symbol that a span keeps.
    private const int MostConstituentsPerSymbol = 12;

    private static readonly Rule FullParse = Rule.Identity with { IsFullParse = true };

    private readonly PatternSystem _system;
    private readonly ForestBuilder _builder;
    private readonly WordForms _sourceForms;
    private readonly TargetForms _targetForms;
    private readonly FillerFinder _fillerFinder;
    private readonly PatternApplier _applier;
    private readonly Dictionary<TokenSpan, List<DottedPattern>> _completeArcs = [];

    // The constituents of the span that was completed last.
    private readonly List<Constituent> _constituents = [];

    private SourceWords _sentence = null!;

    // The patterns that may apply to the sentence, and their symbols in the order in which a span makes them.
    private PatternEntry[] _entries = [];
    private string[] _symbols = [];

    // The incomplete arcs, by the position that their dots have reached.
    private List<DottedPattern>[] _activeArcs = [];
    private int _arcCount;

    /// <summary>Makes one thread's parser. The chart keeps <paramref name="sequences"/> up to date.</summary>
    public EarleyParser(PatternSystem system, RuleStore rules, ForestBuilder builder, SpanNodes sequences)
    {
        _system = system;
        _builder = builder;
        _sourceForms = new WordForms(system.SourceSide.Language);
        _targetForms = new TargetForms(system, rules, builder);
        _fillerFinder = new FillerFinder(system, builder, _targetForms, sequences);
        _applier = new PatternApplier(system.Written.Declarations, rules, _targetForms);
    }

    /// <summary>Whether any pattern that may apply to the sentence has a nonterminal.</summary>
    public bool HasNonterminals => _entries.Any(entry => entry.Pattern.HasNonterminal);

    /// <summary>Chooses the patterns that may apply to a sentence, and predicts them at every position.</summary>
    public void StartSentence(string[] tokens)
    {
        // Learned patterns ask nothing of the analyser, so only a user's patterns justify its time.
        PatternSet written = _system.Written;
        _sentence = new SourceWords(tokens, _sourceForms, written.HasUserPatterns ? _system.SourceAnalyser : null);
        _targetForms.StartSentence(_sentence);
        _fillerFinder.StartSentence(_sentence);
        _entries = [.. written.CandidatesFor(_sentence.Keys).Where(entry => SentenceHasWordsOf(entry.Pattern))];
        _symbols = [.. _entries.SelectMany(SymbolsOf).Distinct().OrderBy(written.RankOf)];
        _activeArcs = new List<DottedPattern>[tokens.Length + 1];
        for (int start = 0; start <= tokens.Length; start++)
        {
            _activeArcs[start] = Predict(start);
        }

        _completeArcs.Clear();
        _arcCount = 0;
    }

    /// <summary>Moves the arcs that wait for a word over the token just before <paramref name="end"/>.</summary>
    public void Scan(int end)
    {
        int position = end - 1;
        List<DottedPattern> matching = _activeArcs[position]
            .FindAll(arc => arc.Next.IsWord && MayMatch(arc.Pattern, arc.Dot, position));
        foreach (DottedPattern arc in matching)
        {
            if (!YieldsToExactForm(arc, matching, _sentence.Tokens[position]))
            {
                AddArc(arc.AfterWord(position), end);
            }
        }
    }

    /// <summary>
    /// Makes the constituents of a span, and adds to <paramref name="uses"/> the ways to translate it.
    /// </summary>
    public void Complete(int start, int end, List<RuleUse> uses)
    {
        _constituents.Clear();
        foreach (string symbol in _symbols)
        {
            MakeConstituents(symbol, start, end, uses);
            StartUnaryPatterns(symbol, start, end);
        }

        foreach (Constituent constituent in _constituents)
        {
            uses.Add(UseOutsidePatterns(constituent, start, end));
        }
    }

    /// <summary>
    /// Moves the arcs that wait for a nonterminal at the start of a span over it. The span must be the one that was
    /// completed last, and the chart must have made its sequence.
    /// </summary>
    public void Advance(int start, int end)
    {
        foreach (DottedPattern arc in _activeArcs[start])
        {
            if (!arc.Next.IsWord)
            {
                FillNonterminal(arc, start, end);
            }
        }
    }

    private static IEnumerable<string> SymbolsOf(PatternEntry entry)
    {
        Side source = entry.Pattern.Source;
        return source.Elements.Where(element => !element.IsWord).Append(source.Symbol).Select(element => element.Text);
    }

    /// <summary>A one-word pattern for a base form stands in only for a form that has no pattern of its own.</summary>
    private static bool YieldsToExactForm(DottedPattern arc, List<DottedPattern> rivals, string token)
    {
        if (!arc.Pattern.IsPreterminal || WordForms.Same(arc.Next.Text, token))
        {
            return false;
        }

        string symbol = arc.Pattern.Source.Symbol.Text;
        return rivals.Exists(rival =>
            rival.Pattern.IsPreterminal
            && rival.Pattern.Source.Symbol.Text == symbol
            && WordForms.Same(rival.Next.Text, token)
        );
    }

    /// <summary>
    /// Unary patterns are left out, because <see cref="StartUnaryPatterns"/> applies them within a span.
    /// </summary>
    private List<DottedPattern> Predict(int start) =>
        [.. _entries.Where(entry => !entry.Pattern.IsUnary).Select(entry => DottedPattern.Predict(entry, start))];

    /// <summary>Whether each word and each head constraint of a pattern's source could match some token.</summary>
    private bool SentenceHasWordsOf(Pattern pattern)
    {
        Element[] elements = pattern.Source.Elements;
        for (int place = 0; place < elements.Length; place++)
        {
            bool namesWord = elements[place].IsWord || elements[place].Head is not null;
            if (namesWord && !MayMatchAnywhere(pattern, place))
            {
                return false;
            }
        }

        return true;
    }

    private bool MayMatchAnywhere(Pattern pattern, int place) =>
        Enumerable.Range(0, _sentence.Tokens.Length).Any(position => MayMatch(pattern, place, position));

    /// <summary>Whether a token could be the word, or the constrained head, at a place of a pattern's source.</summary>
    private bool MayMatch(Pattern pattern, int place, int position)
    {
        Element element = pattern.Source.Elements[place];
        if (!element.IsWord)
        {
            // A one-word pattern may state that a word with any spelling has this lemma.
            return _sentence.IsForm(position, element.Head!, element.IsVerb) || LexiconHasLemma(element.Head!);
        }

        if (WordForms.Same(element.Text, _sentence.Tokens[position]))
        {
            return true;
        }

        // The head word of a user's pattern matches its inflections too, unless features say which form it is.
        bool standsForAllForms =
            place == pattern.Source.HeadPlace && pattern is { IsLearned: false, Source.Symbol.FeatureText: "" };
        return standsForAllForms && _sentence.IsForm(position, element.Text, pattern.Source.Symbol.IsVerb);
    }

    private bool LexiconHasLemma(string lemma) =>
        _system.Written.Lexicon.Exists(pattern => pattern.Source.Symbol.Head == lemma);

    /// <summary>Applies the complete arcs of a span that make one symbol.</summary>
    private void MakeConstituents(string symbol, int start, int end, List<RuleUse> uses)
    {
        if (!_completeArcs.TryGetValue(new TokenSpan(start, end), out List<DottedPattern>? arcs))
        {
            return;
        }

        List<AppliedPattern> usersPatterns = [];
        foreach (DottedPattern arc in arcs)
        {
            if (arc.Pattern.Source.Symbol.Text != symbol || _applier.Apply(arc, _sentence) is not { } applied)
            {
                continue;
            }

            if (arc.Pattern.IsLearned)
            {
                uses.Add(UseOfLearnedPattern(applied, start, end));
            }
            else
            {
                usersPatterns.Add(applied);
            }
        }

        PackBest(usersPatterns, start, end);
    }

    /// <summary>
    /// Gives one node to all the uses that make the same constituent, and keeps the best constituents.
    /// </summary>
    private void PackBest(List<AppliedPattern> appliedPatterns, int start, int end)
    {
        IEnumerable<IGrouping<Constituent, RuleUse>> best = appliedPatterns
            .GroupBy(applied => applied.Constituent, applied => applied.Use)
            .OrderByDescending(uses => uses.Max(_builder.Estimate))
            .Take(MostConstituentsPerSymbol);
        foreach (IGrouping<Constituent, RuleUse> uses in best)
        {
            _constituents.Add(uses.Key with { Node = _builder.Add(start, end, [.. uses]) });
        }
    }

    /// <summary>
    /// Fills the unary patterns over a symbol. What they make ranks higher, so its turn is still to come.
    /// </summary>
    private void StartUnaryPatterns(string symbol, int start, int end)
    {
        foreach (PatternEntry entry in _entries)
        {
            if (entry.Pattern.IsUnary && entry.Pattern.Source.Elements[0].Text == symbol)
            {
                FillNonterminal(DottedPattern.Predict(entry, start), start, end);
            }
        }
    }

    /// <summary>A learned pattern makes no constituent, but competes directly with the induced patterns.</summary>
    private RuleUse UseOfLearnedPattern(AppliedPattern applied, int start, int end)
    {
        RuleUse use = applied.Use;
        bool isFullParse = IsWholeSentence(start, end) && !applied.Constituent.IsFitted;
        return isFullParse ? use with { Rule = use.Rule with { IsFullParse = true } } : use;
    }

    /// <summary>
    /// The use of a constituent that fills no nonterminal: as a full parse, or as part of a fitted one.
    /// </summary>
    private RuleUse UseOutsidePatterns(Constituent constituent, int start, int end)
    {
        string symbol = constituent.Source.Symbol;
        bool isFullParse =
            IsWholeSentence(start, end)
            && !constituent.IsFitted
            && symbol is Pattern.SentenceSymbol or Pattern.AnySymbol;
        bool isSentence = isFullParse && symbol == Pattern.SentenceSymbol;
        float preference = isSentence ? Preferences.FullParseGain : -Preferences.FragmentCost;
        return new RuleUse(isFullParse ? FullParse : Rule.Identity, [constituent.Node], preference);
    }

    /// <summary>Whether a span leaves out nothing but final punctuation.</summary>
    private bool IsWholeSentence(int start, int end) => start == 0 && !_sentence.Tokens.Skip(end).Any(Casing.IsWord);

    /// <summary>Moves an arc over its next element, a nonterminal, with each constituent that can fill it.</summary>
    private void FillNonterminal(DottedPattern arc, int start, int end)
    {
        if (_arcCount > MostArcs || !CanContinueAt(arc, end))
        {
            return;
        }

        foreach (Constituent filler in _fillerFinder.Find(arc.Pattern, arc.Dot, _constituents, start, end))
        {
            if (filler.Node != Forest.None)
            {
                AddArc(arc.AfterNonterminal(filler), end);
            }
        }
    }

    /// <summary>
    /// Looks one element past the arc's next, which rules out most spans before any filler is sought.
    /// </summary>
    private bool CanContinueAt(DottedPattern arc, int position)
    {
        Element[] elements = arc.Pattern.Source.Elements;
        int following = arc.Dot + 1;
        if (following == elements.Length)
        {
            return true;
        }

        return position < _sentence.Tokens.Length
            && (!elements[following].IsWord || MayMatch(arc.Pattern, following, position));
    }

    private void AddArc(DottedPattern arc, int end)
    {
        _arcCount++;
        if (!arc.IsComplete)
        {
            _activeArcs[end].Add(arc);
            return;
        }

        var span = new TokenSpan(arc.Start, end);
        if (!_completeArcs.TryGetValue(span, out List<DottedPattern>? arcs))
        {
            arcs = [];
            _completeArcs[span] = arcs;
        }

        arcs.Add(arc);
    }

    private readonly record struct TokenSpan(int Start, int End);
}
