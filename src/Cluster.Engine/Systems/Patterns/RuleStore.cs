using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Search.Forests;
using Cluster.Engine.Systems.Patterns.Notation;

namespace Cluster.Engine.Systems.Patterns;

/// <summary>
/// Turns patterns, induced or written, into the weighted <see cref="Rule"/>s that a forest is made of. It keeps them
/// from sentence to sentence, until it has too many or the weights change. One thread owns it.
/// </summary>
internal sealed class RuleStore(PatternSystem system, RuleMaker maker)
{
    private const int Capacity = 1 << 15;

    // What a phrase table returns for a source that it lacks.
    private const long NotFound = 0;

    // In the target of an induced pattern, these ids stand for the translations of the source's gaps.
    private const int FirstGapWord = GapExtractor.Gap;
    private const int SecondGapWord = GapExtractor.Gap + 1;

    // The slot of a target word, which translates no nonterminal.
    private const int NoSlot = -1;

    // The key is the source's offset in its table, negated for the table with gaps so that the two cannot clash.
    private readonly Dictionary<long, InducedRule[]> _induced = [];
    private readonly Dictionary<WrittenKey, Rule> _written = [];
    private int _generation;

    public RuleMaker Maker => maker;

    public void StartSentence()
    {
        if (_generation != maker.Generation || _induced.Count + _written.Count > Capacity)
        {
            _generation = maker.Generation;
            _induced.Clear();
            _written.Clear();
        }
    }

    /// <summary>The induced patterns that have a source, best first.</summary>
    /// <param name="hash">The source's <see cref="PhraseHash"/>.</param>
    /// <param name="source">The ids of its words, with <see cref="GapExtractor.Gap"/> for each gap.</param>
    public InducedRule[] Induced(ulong hash, ReadOnlySpan<int> source)
    {
        bool hasGaps = source.Contains(GapExtractor.Gap);
        PhraseTable? table = TableOf(hasGaps);
        long offset = table?.Find(hash, source) ?? NotFound;
        if (offset == NotFound)
        {
            return [];
        }

        long key = hasGaps ? -offset : offset;
        if (!_induced.TryGetValue(key, out InducedRule[]? rules))
        {
            rules = ReadBest(table!, offset, source);
            _induced[key] = rules;
        }

        return rules;
    }

    /// <summary>The rule for one of the patterns that <see cref="Induced"/> returned. The array remembers it.</summary>
    public Rule Unpack(InducedRule[] rules, int index)
    {
        ref InducedRule induced = ref rules[index];
        if (induced.Unpacked is { } known)
        {
            return known;
        }

        Rule rule = MakeInduced(induced);
        induced = induced with { Unpacked = rule };
        return rule;
    }

    /// <summary>The rule for a written pattern.</summary>
    /// <param name="pattern">The pattern.</param>
    /// <param name="inflectsHead">
    /// Whether its head word is treated as a nonterminal. A use then has, at the place of the source's head word, a
    /// node of forms that replaces the target's head word.
    /// </param>
    public Rule Written(Pattern pattern, bool inflectsHead)
    {
        var key = new WrittenKey(pattern, inflectsHead);
        if (!_written.TryGetValue(key, out Rule? rule))
        {
            rule = MakeWritten(pattern, inflectsHead);
            _written[key] = rule;
        }

        return rule;
    }

    /// <summary>A rule that translates one source token by some target tokens.</summary>
    public Rule Word(string label, string[] tokens) =>
        maker.Make(label, [maker.Words(tokens, [0])], maker.NewFeatures());

    /// <summary>The default rule that swaps two phrases.</summary>
    public Rule Inversion()
    {
        float[] features = maker.NewFeatures();
        features[PatternFeatures.Inverted] = 1;
        return maker.Make(Pattern.AnySymbol, [RuleOutput.Of(1), RuleOutput.Of(0)], features);
    }

    /// <summary>Cuts a target into its nonterminals and the runs of words between them.</summary>
    /// <param name="length">The number of its elements.</param>
    /// <param name="slotAt">
    /// The source place that the element at a place translates, or a negative number for a word.
    /// </param>
    /// <param name="outputOfWords">Makes the output for a run of words.</param>
    private static RuleOutput[] CutIntoOutputs(int length, Func<int, int> slotAt, Func<Range, RuleOutput> outputOfWords)
    {
        List<RuleOutput> outputs = [];
        int start = 0;
        while (start < length)
        {
            int slot = slotAt(start);
            int end = start + 1;
            while (slot < 0 && end < length && slotAt(end) < 0)
            {
                end++;
            }

            outputs.Add(slot < 0 ? outputOfWords(start..end) : RuleOutput.Of(slot));
            start = end;
        }

        return [.. outputs];
    }

    /// <summary>For each target word of a table's entry, the source places that it is linked to.</summary>
    private static int[][] SourcesOfWords(PhraseEntry entry)
    {
        int[][] sources = new int[entry.Words.Length][];
        Array.Fill(sources, []);
        foreach ((int source, int word) in entry.Links)
        {
            sources[word] = [.. sources[word], source];
        }

        return sources;
    }

    private PhraseTable? TableOf(bool hasGaps) => hasGaps ? system.GappedPhrases : system.Phrases;

    /// <summary>Scores all the translations of the source at an offset, and keeps the best.</summary>
    private InducedRule[] ReadBest(PhraseTable table, long offset, ReadOnlySpan<int> source)
    {
        sbyte firstGap = (sbyte)source.IndexOf(GapExtractor.Gap);
        sbyte lastGap = (sbyte)source.LastIndexOf(GapExtractor.Gap);
        int gaps = source.Count(GapExtractor.Gap);
        var rules = new InducedRule[table.OpenEntry(ref offset)];
        for (int index = 0; index < rules.Length; index++)
        {
            long recordStart = offset;
            PhraseRecord record = table.Read(ref offset);
            rules[index] = new InducedRule(Estimate(record, table.ScoreCount, gaps), recordStart, firstGap, lastGap);
        }

        rules.AsSpan().Sort(InducedRule.CompareBestFirst);
        return rules[..Math.Min(rules.Length, system.TableLimit)];
    }

    private float Estimate(in PhraseRecord record, int scoreCount, int gaps)
    {
        float[] weights = maker.Weights;
        int targetWords = record.TargetLength - gaps;
        float estimate =
            (maker.LanguageModelWeight * record.LanguageModelEstimate)
            + weights[RuleFeatures.RulePenalty]
            + (gaps * weights[PatternFeatures.Gaps])
            - (targetWords * weights[RuleFeatures.WordPenalty]);
        for (int score = 0; score < scoreCount; score++)
        {
            estimate += weights[PatternFeatures.FirstTableScore + score] * record.Score(score);
        }

        return estimate;
    }

    private Rule MakeInduced(InducedRule induced)
    {
        PhraseTable table = TableOf(hasGaps: induced.GapCount > 0)!;
        long offset = induced.Offset;
        PhraseEntry entry = PhraseEntry.Of(table.Read(ref offset), table.ScoreCount);

        float[] features = maker.NewFeatures();
        entry.Scores.CopyTo(features, PatternFeatures.FirstTableScore);
        features[RuleFeatures.RulePenalty] = 1;
        features[PatternFeatures.Gaps] = induced.GapCount;

        int[][] sources = SourcesOfWords(entry);
        RuleOutput[] outputs = CutIntoOutputs(entry.Words.Length, SlotAt, run =>
            maker.Words(entry.Words[run], sources[run])
        );
        return maker.Make(Pattern.AnySymbol, outputs, features);

        int SlotAt(int place) =>
            entry.Words[place] switch
            {
                FirstGapWord => induced.FirstGap,
                SecondGapWord => induced.LastGap,
                _ => NoSlot,
            };
    }

    private Rule MakeWritten(Pattern pattern, bool inflectsHead)
    {
        // A written pattern does not say which word translates which, so each target word is linked to all of them.
        int[] sourceWords = [.. Enumerable.Range(0, pattern.Source.Elements.Length).Where(StaysWord)];
        Element[] target = pattern.Target.Elements;
        RuleOutput[] outputs = CutIntoOutputs(target.Length, SlotAt, OutputOfWords);
        return maker.Make(pattern.Source.Symbol.Text, outputs, maker.NewFeatures());

        bool StaysWord(int place) =>
            pattern.Source.Elements[place].IsWord && !(inflectsHead && place == pattern.Source.HeadPlace);

        int SlotAt(int place) =>
            inflectsHead && place == pattern.Target.HeadPlace ? pattern.Source.HeadPlace : pattern.SourcePlaceOf(place);

        RuleOutput OutputOfWords(Range run) =>
            maker.Words(Array.ConvertAll(target[run], word => word.Text), sourceWords);
    }

    private readonly record struct WrittenKey(Pattern Pattern, bool InflectsHead);
}
