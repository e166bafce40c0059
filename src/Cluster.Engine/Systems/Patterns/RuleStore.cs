using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Search.Forests;
using Cluster.Engine.Systems.Patterns.Notation;

namespace Cluster.Engine.Systems.Patterns;

/// <summary>Makes and weighs rules, and keeps them until there are many or the weights change. One thread owns it.</summary>
internal sealed class RuleStore(PatternSystem system, RuleMaker maker)
{
    private const int Capacity = 1 << 15;

    private readonly Dictionary<long, InducedRule[]> _induced = [];
    private readonly Dictionary<(Pattern, bool), Rule> _written = [];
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

    /// <summary>The induced patterns with a source, best first. A nonterminal in it is <see cref="GapExtractor.Gap"/>.</summary>
    public InducedRule[] Induced(ulong hash, ReadOnlySpan<int> source)
    {
        int first = source.IndexOf(GapExtractor.Gap),
            second = source.LastIndexOf(GapExtractor.Gap);
        PhraseTable? table = first < 0 ? system.Phrases : system.Gapped;
        long offset = table?.Find(hash, source) ?? 0,
            key = first < 0 ? offset : -offset;
        if (offset == 0 || _induced.TryGetValue(key, out _))
        {
            return offset == 0 ? [] : _induced[key];
        }

        var rules = new InducedRule[table!.Open(ref offset)];
        int gaps = source.Count(GapExtractor.Gap);
        foreach (ref InducedRule rule in rules.AsSpan())
        {
            long start = offset;
            PhraseRecord record = table.Read(ref offset);
            float estimate =
                (maker.LanguageModelWeight * record.LanguageModelEstimate)
                + maker.Weights[RuleFeatures.RulePenalty]
                + (gaps * maker.Weights[PatternFeatures.Gaps])
                - ((record.TargetLength - gaps) * maker.Weights[RuleFeatures.WordPenalty]);
            for (int k = 0; k < table.ScoreCount; k++)
            {
                estimate += maker.Weights[PatternFeatures.Table + k] * record.Score(k);
            }

            rule = new InducedRule(estimate, start, (sbyte)first, (sbyte)second, null);
        }

        rules
            .AsSpan()
            .Sort(
                static (a, b) =>
                    a.Estimate != b.Estimate ? b.Estimate.CompareTo(a.Estimate) : a.Offset.CompareTo(b.Offset)
            );
        return _induced[key] = rules[..Math.Min(rules.Length, system.TableLimit)];
    }

    /// <summary>Unpacks one of those, which search does for few of them.</summary>
    public Rule Open(InducedRule[] rules, int index)
    {
        (_, long offset, sbyte first, sbyte second, Rule? rule) = rules[index];
        PhraseTable table = (first < 0 ? system.Phrases : system.Gapped)!;
        rule ??= Compile(PhraseEntry.Of(table.Read(ref offset), table.ScoreCount), first, second);
        rules[index] = rules[index] with { Rule = rule };
        return rule;
    }

    /// <summary>With <paramref name="inflected"/>, the place of the source's head word holds a node that replaces the target's.</summary>
    public Rule Written(Pattern pattern, bool inflected)
    {
        if (!_written.TryGetValue((pattern, inflected), out Rule? rule))
        {
            int[] words =
            [
                .. Enumerable
                    .Range(0, pattern.Links.Length)
                    .Where(place => pattern.Links[place] < 0 && !(inflected && place == pattern.Source.Head)),
            ];
            Element[] target = pattern.Target.Elements;
            Output[] outputs = Outputs(
                target.Length,
                place =>
                    inflected && place == pattern.Target.Head
                        ? pattern.Source.Head
                        : Array.IndexOf(pattern.Links, place),
                run => maker.Words([.. target[run].Select(word => word.Text)], words)
            );
            _written[(pattern, inflected)] = rule = maker.Make(
                pattern.Source.Symbol.Text,
                outputs,
                maker.NewFeatures()
            );
        }

        return rule;
    }

    /// <summary>A translation of one token.</summary>
    public Rule Word(string label, string[] spelling) =>
        maker.Make(label, [maker.Words(spelling, [0])], maker.NewFeatures());

    /// <summary>The default pattern that swaps two phrases.</summary>
    public Rule Inversion()
    {
        float[] features = maker.NewFeatures();
        features[PatternFeatures.Inverted] = 1;
        return maker.Make(Pattern.Any, [Output.Of(1), Output.Of(0)], features);
    }

    /// <summary>Cuts a target into its nonterminals and the runs of words between them.</summary>
    private static Output[] Outputs(int length, Func<int, int> slotAt, Func<Range, Output> words)
    {
        List<Output> outputs = [];
        for (int start = 0, end; start < length; start = end)
        {
            for (end = start + 1; slotAt(start) < 0 && end < length && slotAt(end) < 0; )
            {
                end++;
            }

            outputs.Add(slotAt(start) < 0 ? words(start..end) : Output.Of(slotAt(start)));
        }

        return [.. outputs];
    }

    private Rule Compile(PhraseEntry option, int firstGap, int secondGap)
    {
        float[] features = maker.NewFeatures();
        option.Scores.CopyTo(features, PatternFeatures.Table);
        (features[RuleFeatures.RulePenalty], features[PatternFeatures.Gaps]) = (
            1,
            firstGap < 0 ? 0
            : firstGap == secondGap ? 1
            : 2
        );
        int[][] sources = new int[option.Words.Length][];
        Array.Fill(sources, []);
        foreach ((int source, int word) in option.Links)
        {
            sources[word] = [.. sources[word], source];
        }

        return maker.Make(
            Pattern.Any,
            Outputs(
                option.Words.Length,
                place =>
                    option.Words[place] switch
                    {
                        GapExtractor.Gap => firstGap,
                        GapExtractor.Gap + 1 => secondGap,
                        _ => -1,
                    },
                run => maker.Words(option.Words[run], sources[run])
            ),
            features
        );
    }
}
