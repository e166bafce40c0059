using Cluster.Engine.LanguageModels;
using Cluster.Engine.Lexicons;
using Cluster.Engine.Models;
using Cluster.Engine.Patterns;
using Cluster.Engine.Systems.Phrase;

namespace Cluster.Engine.Systems.Patterned;

/// <summary>Makes and weighs rules, and keeps them until there are many or the weights change. One thread owns it.</summary>
internal sealed class RuleStore(PatternSystem system)
{
    private const int Capacity = 1 << 15;

    private readonly Dictionary<long, InducedRule[]> _induced = [];
    private readonly Dictionary<(Pattern, bool), Rule> _written = [];
    private readonly Dictionary<string, int> _unknownWords = [];

    public float[] Weights { get; private set; } = [];

    public float LanguageModelWeight => Weights[PatternFeatures.LanguageModel] * NgramTrie.Ln10;

    public void StartSentence(float[] weights)
    {
        if (weights != Weights || _induced.Count + _written.Count + _unknownWords.Count > Capacity)
        {
            Weights = weights;
            _induced.Clear();
            _written.Clear();
            _unknownWords.Clear();
        }
    }

    public int IdOf(string word) => system.Target.Find(word) is var id and not Vocabulary.Unknown ? id
        : _unknownWords.TryGetValue(word, out id) ? id
        : _unknownWords[word] = ~_unknownWords.Count;

    /// <summary>The induced patterns with a source, best first. A nonterminal in it is <see cref="GapExtractor.Gap"/>.</summary>
    public InducedRule[] Induced(ulong hash, ReadOnlySpan<int> source)
    {
        int first = source.IndexOf(GapExtractor.Gap), second = source.LastIndexOf(GapExtractor.Gap);
        PhraseTable? table = first < 0 ? system.Phrases : system.Gapped;
        long offset = table?.Find(hash, source) ?? 0, key = first < 0 ? offset : -offset;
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
            float estimate = (LanguageModelWeight * record.LanguageModelEstimate) + Weights[PatternFeatures.PatternPenalty]
                + (gaps * Weights[PatternFeatures.Gaps]) - ((record.TargetLength - gaps) * Weights[PatternFeatures.WordPenalty]);
            for (int k = 0; k < table.ScoreCount; k++)
            {
                estimate += Weights[PatternFeatures.Table + k] * record.Score(k);
            }

            rule = new InducedRule(estimate, start, (sbyte)first, (sbyte)second, null);
        }

        rules.AsSpan().Sort(static (a, b) => a.Estimate != b.Estimate ? b.Estimate.CompareTo(a.Estimate) : a.Offset.CompareTo(b.Offset));
        return _induced[key] = rules[..Math.Min(rules.Length, system.TableLimit)];
    }

    /// <summary>Unpacks one of those, which search does for few of them.</summary>
    public Rule Open(InducedRule[] rules, int index)
    {
        (_, long offset, sbyte first, sbyte second, Rule? rule) = rules[index];
        PhraseTable table = (first < 0 ? system.Phrases : system.Gapped)!;
        rule ??= Compile(MadeOption.Of(table.Read(ref offset), table.ScoreCount), first, second);
        rules[index] = rules[index] with { Rule = rule };
        return rule;
    }

    /// <summary>With <paramref name="inflected"/>, the place of the source's head word holds a node that replaces the target's.</summary>
    public Rule Written(Pattern pattern, bool inflected)
    {
        if (!_written.TryGetValue((pattern, inflected), out Rule? rule))
        {
            int[] words = [.. Enumerable.Range(0, pattern.Links.Length).Where(place => pattern.Links[place] < 0 && !(inflected && place == pattern.Source.Head))];
            Element[] target = pattern.Target.Elements;
            Output[] outputs = Outputs(
                target.Length,
                place => inflected && place == pattern.Target.Head ? pattern.Source.Head : Array.IndexOf(pattern.Links, place),
                run => Words([.. target[run].Select(word => word.Text)], words));
            _written[(pattern, inflected)] = rule = Make(pattern.Source.Symbol.Text, outputs, new float[PatternFeatures.Count]);
        }

        return rule;
    }

    /// <summary>A translation of one token.</summary>
    public Rule Word(string label, string[] spelling) => Make(label, [Words(spelling, [0])], new float[PatternFeatures.Count]);

    public Rule Copy(int[] words, bool unknown)
    {
        float[] features = new float[PatternFeatures.Count];
        features[PatternFeatures.Unknown] = unknown ? 1 : 0;
        return Make("copied", [Words(words, [[0]])], features) with { IsCopy = true };
    }

    /// <summary>The default pattern that swaps two phrases.</summary>
    public Rule Inversion()
    {
        float[] features = new float[PatternFeatures.Count];
        features[PatternFeatures.Inverted] = 1;
        return Make(Pattern.Any, [new Output(1, [], []), new Output(0, [], [])], features);
    }

    /// <summary>Cuts a target into its nonterminals and the runs of words between them.</summary>
    private static Output[] Outputs(int length, Func<int, int> slotAt, Func<Range, Output> words)
    {
        List<Output> outputs = [];
        for (int start = 0, end; start < length; start = end)
        {
            for (end = start + 1; slotAt(start) < 0 && end < length && slotAt(end) < 0;)
            {
                end++;
            }

            outputs.Add(slotAt(start) < 0 ? words(start..end) : new Output(slotAt(start), [], []));
        }

        return [.. outputs];
    }

    private Rule Compile(MadeOption option, int firstGap, int secondGap)
    {
        float[] features = new float[PatternFeatures.Count];
        option.Scores.CopyTo(features, PatternFeatures.Table);
        (features[PatternFeatures.PatternPenalty], features[PatternFeatures.Gaps]) = (1, firstGap < 0 ? 0 : firstGap == secondGap ? 1 : 2);
        int[][] sources = new int[option.Words.Length][];
        Array.Fill(sources, []);
        foreach ((int source, int word) in option.Links)
        {
            sources[word] = [.. sources[word], source];
        }

        return Make(
            Pattern.Any,
            Outputs(option.Words.Length, place => option.Words[place] switch { GapExtractor.Gap => firstGap, GapExtractor.Gap + 1 => secondGap, _ => -1 }, run => Words(option.Words[run], sources[run])),
            features);
    }

    private Output Words(string[] spelling, int[] sources) => Words(Array.ConvertAll(spelling, IdOf), Array.ConvertAll(spelling, _ => sources)) with { Spelling = spelling };

    private Output Words(int[] words, int[][] sources)
    {
        uint state = NgramTrie.EmptyContext;
        return new Output(-1, words, sources) { Estimate = LanguageModelWeight * system.LanguageModel.Score(ref state, words) };
    }

    private Rule Make(string label, Output[] outputs, float[] features)
    {
        features[PatternFeatures.WordPenalty] = -outputs.Sum(output => output.Words.Length);
        float score = 0;
        for (int k = 0; k < features.Length; k++)
        {
            score += Weights[k] * features[k];
        }

        return new Rule(label, outputs, features, score);
    }
}
