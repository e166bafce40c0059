using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Phrase.Features;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// Turns a path through the lattice into a <see cref="Derivation"/>. Search carries only a weighted score, so this
/// recovers the rest: the target words, their links, the steps, and the separate feature values. For the values it runs
/// the same features as search did, with an accumulator that keeps them apart.
/// </summary>
internal sealed class DerivationBuilder(
    PhraseSystem system,
    SentenceOptions sentence,
    OptionStore store,
    Lattice lattice
)
{
    // In place of a source position, for a target token that is not a copy.
    private const int NotCopied = -1;

    private readonly List<WordLink> _links = [];
    private readonly List<int> _linkedSources = [];

    // The paths of an n-best list share most of their phrases, so the tokens of each are made once.
    private readonly Dictionary<PlacedOption, TargetToken[]> _tokensByPhrase = [];
    private string[] _sourceTokens = [];

    public void StartSentence(string[] sourceTokens)
    {
        _sourceTokens = sourceTokens;
        _tokensByPhrase.Clear();
    }

    /// <param name="path">The indexes of the path's arcs, from left to right.</param>
    /// <param name="score">The path's score.</param>
    public Derivation Build(ReadOnlySpan<int> path, float score)
    {
        var tokens = new TargetToken[TargetLength(path)];
        var steps = new DerivationStep[path.Length];
        int targetStart = 0;
        for (int i = 0; i < path.Length; i++)
        {
            ref Arc arc = ref lattice.Arcs[path[i]];
            TargetToken[] phrase = TokensOf(arc);
            phrase.CopyTo(tokens.AsSpan(targetStart));
            int targetEnd = targetStart + phrase.Length;
            float stepScore = StepScore(arc, previousArc: i > 0 ? path[i - 1] : Arc.None);
            steps[i] = new DerivationStep(
                arc.SourceStart..arc.SourceEnd,
                targetStart..targetEnd,
                KindOf(arc),
                stepScore
            );
            targetStart = targetEnd;
        }

        float[] values = FeatureValues(path, out bool copiesUnknownWord);
        return new Derivation(tokens, values, score, InCoverage: !copiesUnknownWord, steps);
    }

    private int TargetLength(ReadOnlySpan<int> path)
    {
        int length = 0;
        foreach (int index in path)
        {
            length += store.Options[lattice.Arcs[index].Option].WordCount;
        }

        return length;
    }

    private float[] FeatureValues(ReadOnlySpan<int> path, out bool copiesUnknownWord)
    {
        BoundFeatures features = system.Features;
        float[] values = new float[features.Count];
        var accumulator = FeatureAccumulator.Keeping(values);
        copiesUnknownWord = false;
        int previousEnd = 0;
        ReorderingScores previousReordering = default;
        foreach (int index in path)
        {
            ref Arc arc = ref lattice.Arcs[index];
            ref PhraseOption option = ref store.Options[arc.Option];
            ReadOnlySpan<int> source = sentence.Words.Slice(arc.SourceStart, arc.SourceLength);
            PhrasePairView pair = store.ViewOf(option, source, _sourceTokens[arc.SourceStart]);
            ReorderingScores reordering = store.ReorderingOf(option);

            features.ReportStateless(pair, ref accumulator);
            features.LanguageModel.Report(arc.LogProb, ref accumulator);
            features.Distortion.Report(DistortionFeature.JumpLength(previousEnd, arc.SourceStart), ref accumulator);
            features.Reordering.ReportNext(previousReordering, arc.Orientation, ref accumulator);
            features.Reordering.ReportOwn(reordering, arc.Orientation, ref accumulator);

            copiesUnknownWord |= UnknownWordFeature.Counts(pair);
            previousEnd = arc.SourceEnd;
            previousReordering = reordering;
        }

        return values;
    }

    /// <summary>What an arc adds to its path's score, with what the phrase before it says of its orientation.</summary>
    private float StepScore(in Arc arc, int previousArc)
    {
        int orientation = (int)arc.Orientation;
        float own = arc.Score - lattice.Hypotheses[arc.From].BestScore[orientation];
        float predicted = 0;
        if (previousArc != Arc.None)
        {
            predicted = store.Options[lattice.Arcs[previousArc].Option].NextScore[orientation];
        }

        return own + predicted;
    }

    /// <summary>What an explanation calls the step: a copy, a glossary term, or else its orientation.</summary>
    private string KindOf(in Arc arc)
    {
        ref PhraseOption option = ref store.Options[arc.Option];
        if (option.Origin.IsCopy)
        {
            return "copied";
        }

        if (store.EntryOf(option)?.Kind is { } kind)
        {
            return kind;
        }

        return arc.Orientation switch
        {
            Orientation.Monotone => "monotone",
            Orientation.Swap => "swap",
            _ => "discontinuous",
        };
    }

    private TargetToken[] TokensOf(in Arc arc)
    {
        var phrase = new PlacedOption(arc.Option, arc.SourceStart);
        if (!_tokensByPhrase.TryGetValue(phrase, out TargetToken[]? tokens))
        {
            tokens = MakeTokens(store.Options[arc.Option], arc.SourceStart);
            _tokensByPhrase.Add(phrase, tokens);
        }

        return tokens;
    }

    private TargetToken[] MakeTokens(in PhraseOption option, int sourceStart)
    {
        if (option.Origin.IsCopy)
        {
            return [new TargetToken(_sourceTokens[sourceStart], sourceStart, [sourceStart])];
        }

        PhraseEntry? entry = store.EntryOf(option);
        _links.Clear();
        if (entry is null)
        {
            store.RecordOf(option).AddLinks(_links);
        }
        else
        {
            _links.AddRange(entry.Links);
        }

        ReadOnlySpan<int> words = store.WordsOf(option);
        var tokens = new TargetToken[words.Length];
        for (int target = 0; target < tokens.Length; target++)
        {
            string text = entry?.Spelling?[target] ?? system.TargetWord(words[target]);
            tokens[target] = new TargetToken(text, NotCopied, SourcesLinkedTo(target, sourceStart));
        }

        return tokens;
    }

    /// <summary>The positions in the sentence that the current phrase's links give one of its target words.</summary>
    private int[] SourcesLinkedTo(int target, int sourceStart)
    {
        _linkedSources.Clear();
        foreach (WordLink link in _links)
        {
            if (link.Target == target)
            {
                _linkedSources.Add(sourceStart + link.Source);
            }
        }

        return [.. _linkedSources];
    }

    /// <summary>
    /// An option at one place in the sentence. A phrase that occurs twice has the same options at both.
    /// </summary>
    private readonly record struct PlacedOption(int Option, int SourceStart);
}
