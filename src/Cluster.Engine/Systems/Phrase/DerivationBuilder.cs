using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;
using Cluster.Engine.Search;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>Recovers what search did not carry along a path: its words, their links, and the separate feature values.</summary>
internal sealed class DerivationBuilder(PhraseSystem system, Lattice lattice, OptionStore store)
{
    private static readonly string[] Kinds = ["monotone", "swap", "discontinuous"];

    private readonly List<WordLink> _links = [];
    private readonly List<int> _sources = [];

    // The paths of an n-best list share most of their arcs, so each arc's tokens are made once.
    private readonly Dictionary<(int Option, int Start), TargetToken[]> _tokens = [];

    public void StartSentence() => _tokens.Clear();

    public Derivation Build(string[] source, List<int> arcs, float score)
    {
        int length = 0;
        foreach (int index in arcs)
        {
            length += store.Options[lattice.Arcs[index].Option].Length;
        }

        var tokens = new TargetToken[length];
        var steps = new DerivationStep[arcs.Count];
        float[] features = new float[system.FeatureCount];
        var previous = default(ReorderingScores);
        for (int i = 0, sourceEnd = 0, targetEnd = 0; i < arcs.Count; i++)
        {
            ref Arc arc = ref lattice.Arcs[arcs[i]];
            ref PhraseOption option = ref store.Options[arc.Option];
            features[PhraseFeatures.LanguageModel] += arc.LogProb * NgramTrie.Ln10;
            features[PhraseFeatures.Distortion] -= Math.Abs(arc.Start - sourceEnd);
            features[PhraseFeatures.WordPenalty] -= option.Length;
            features[PhraseFeatures.PhrasePenalty]++;
            features[PhraseFeatures.Unknown] +=
                option.Record == PhraseOption.Copied ? PhraseFeatures.UnknownCount(source[arc.Start]) : 0;
            features[PhraseFeatures.After + (int)arc.Orientation] += previous.After(arc.Orientation);
            previous = AddTableScores(option, features);
            features[PhraseFeatures.Before + (int)arc.Orientation] += previous.Before(arc.Orientation);
            TokensOf(arc, source).CopyTo(tokens.AsSpan(targetEnd));
            sourceEnd = arc.Start + arc.Length;
            string kind =
                option.Record == PhraseOption.Copied
                    ? "copied"
                    : store.MadeOf(option)?.Kind ?? Kinds[(int)arc.Orientation];
            float gained =
                arc.Score
                - lattice.Hypotheses[arc.From].Best[(int)arc.Orientation]
                + (i > 0 ? store.Options[lattice.Arcs[arcs[i - 1]].Option].After[(int)arc.Orientation] : 0);
            steps[i] = new DerivationStep(arc.Start..sourceEnd, targetEnd..(targetEnd += option.Length), kind, gained);
        }

        return new Derivation(tokens, features, score, features[PhraseFeatures.Unknown] == 0, steps);
    }

    private ReorderingScores AddTableScores(in PhraseOption option, float[] features)
    {
        if (option.Record == PhraseOption.Copied)
        {
            return default;
        }

        if (store.MadeOf(option) is { } made)
        {
            for (int k = 0; k < made.Scores.Length; k++)
            {
                features[PhraseFeatures.Table + k] += made.Scores[k];
            }

            return made.Reordering;
        }

        long offset = option.Record;
        PhraseRecord record = store.Table.Read(ref offset);
        for (int k = 0; k < system.Table.ScoreCount; k++)
        {
            features[PhraseFeatures.Table + k] += record.Score(k);
        }

        return record.Reordering;
    }

    private TargetToken[] TokensOf(in Arc arc, string[] source)
    {
        if (!_tokens.TryGetValue((arc.Option, arc.Start), out TargetToken[]? tokens))
        {
            ref PhraseOption option = ref store.Options[arc.Option];
            tokens =
                option.Record == PhraseOption.Copied
                    ? [new TargetToken(source[arc.Start], arc.Start, [arc.Start])]
                    : ReadTokens(option, arc.Start);
            _tokens.Add((arc.Option, arc.Start), tokens);
        }

        return tokens;
    }

    private TargetToken[] ReadTokens(in PhraseOption option, int start)
    {
        ReadOnlySpan<int> words = store.Words.Items.Slice(option.Words, option.Length);
        PhraseEntry? made = store.MadeOf(option);
        _links.Clear();
        if (made is null)
        {
            long offset = option.Record;
            store.Table.Read(ref offset).AddLinks(_links);
        }
        else
        {
            _links.AddRange(made.Links);
        }

        var tokens = new TargetToken[words.Length];
        for (int j = 0; j < tokens.Length; j++)
        {
            _sources.Clear();
            foreach (WordLink link in _links)
            {
                if (link.Target == j)
                {
                    _sources.Add(start + link.Source);
                }
            }

            tokens[j] = new TargetToken(made?.Spelling?[j] ?? system.TargetWord(words[j]), -1, _sources.ToArray());
        }

        return tokens;
    }
}
