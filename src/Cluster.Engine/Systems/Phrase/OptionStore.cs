using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// Weighs, chooses and unpacks the translations of source phrases, and keeps them between sentences, because common
/// phrases come again and again. It is emptied when it grows large or the weights change.
/// </summary>
internal sealed class OptionStore(PhraseSystem system)
{
    private const int Capacity = 1 << 17;

    private readonly Dictionary<long, OptionList> _lists = [];
    private readonly Arena<Ranked> _ranked = new();
    private readonly Dictionary<(long Entry, long Learned, bool Near), OptionList> _mixed = [];
    private readonly List<PhraseEntry> _made = [];
    private float[] _weights = [];
    private NgramTrie _trained = system.LanguageModel;
    private Mixture? _mixture;
    private bool _near;

    /// <summary>The lexicon that search reads: the system's, or a batch's slice of it.</summary>
    public PhraseTable Table { get; private set; } = system.Table;

    /// <summary>Likewise the language model, which is mixed for a sentence that is near the corrections.</summary>
    public TargetScorer LanguageModel => new(_trained, _near ? _mixture : null);

    public Arena<PhraseOption> Options { get; } = new();

    /// <summary>The options' target words. A copied word that the target vocabulary lacks is negative.</summary>
    public Arena<int> Words { get; } = new();

    /// <summary>Changes the parts, and with them drops every option.</summary>
    public void Use(PhraseTable table, NgramTrie languageModel) =>
        (Table, _trained, _weights) = (table, languageModel, []);

    public void StartSentence(float[] weights, bool near)
    {
        _near = near;
        if (weights != _weights || Options.Count > Capacity || _mixture?.States > Capacity)
        {
            _weights = weights;
            _lists.Clear();
            _mixed.Clear();
            _made.Clear();
            _mixture = system.Overlay is { } overlay ? new Mixture(_trained, overlay) : null;
            Options.Count = Words.Count = 0;
        }
    }

    public PhraseEntry? MadeOf(in PhraseOption option) =>
        option.Record < PhraseOption.Copied ? _made[(int)(PhraseOption.Copied - 1 - option.Record)] : null;

    /// <summary>The options of a phrase whose entry in the overlay is <paramref name="learned"/>, or 0.</summary>
    public OptionList Find(ulong hash, ReadOnlySpan<int> source, long learned)
    {
        if (learned == 0 && !_near)
        {
            return Find(hash, source);
        }

        long entry = source.Contains(Vocabulary.Unknown) ? 0 : Table.Find(hash, source);
        OptionList list = default;
        if ((entry | learned) != 0 && !_mixed.TryGetValue((entry, learned, _near), out list))
        {
            List<PhraseEntry> trained = [];
            foreach (Ranked chosen in entry == 0 ? [] : Choose(entry))
            {
                long offset = chosen.Offset;
                trained.Add(PhraseEntry.Of(Table.Read(ref offset), Table.ScoreCount));
            }

            // A longer phrase is more surely meant as it was corrected. The shares were chosen on dev sets.
            float share =
                _near ? 0.9f
                : source.Length > 2 ? 0.5f
                : 0.02f;
            int first = Options.Count;
            foreach (
                PhraseEntry option in learned == 0
                    ? trained
                    : PhraseEntry.Mix(trained, system.Overlay!.Read(learned, Table.ScoreCount), share)
            )
            {
                Add(option);
            }

            Options
                .Items[first..]
                .Sort(static (a, b) => a.Hope(0) != b.Hope(0) ? b.Hope(0).CompareTo(a.Hope(0)) : a.Words - b.Words);
            _mixed.Add((entry, learned, _near), list = Close(Options.Count - first));
        }

        return list;
    }

    /// <summary>The options of a list that have the words of all the terms in its span, and perhaps one more.</summary>
    public OptionList Keep(OptionList list, ReadOnlySpan<int[]> terms, PhraseEntry? extra)
    {
        int first = Options.Count;
        for (int index = list.First; index < list.First + list.Count; index++)
        {
            PhraseOption option = Options[index];
            ReadOnlySpan<int> words = Words.Items.Slice(option.Words, option.Length);
            bool hasAll = option.Record != PhraseOption.Copied;
            for (int term = 0; hasAll && term < terms.Length; term++)
            {
                hasAll = words.Count(terms[term]) >= Repeats(terms, terms[term]);
            }

            if (hasAll)
            {
                Options.Add() = option;
                extra = extra is not null && words.SequenceEqual(extra.Words) ? null : extra;
            }
        }

        if (extra is not null)
        {
            Add(extra);
        }

        return Close(Options.Count - first);

        static int Repeats(ReadOnlySpan<int[]> all, int[] term)
        {
            int count = 0;
            foreach (int[] other in all)
            {
                count += other.AsSpan().Count(term);
            }

            return count;
        }
    }

    public OptionList Find(ulong hash, ReadOnlySpan<int> source)
    {
        long entry = Table.Find(hash, source);
        OptionList list = default;
        if (entry != 0 && !_lists.TryGetValue(entry, out list))
        {
            _lists.Add(entry, list = Unpack(entry));
        }

        return list;
    }

    /// <summary>The option that copies a source word, which the language model may know as a target word.</summary>
    public OptionList Copy(string[] tokens, int position)
    {
        string token = tokens[position];
        int word = system.Target.Find(token) is var id and not Vocabulary.Unknown ? id : ~Array.IndexOf(tokens, token);
        uint state = NgramTrie.EmptyContext;
        float score =
            (_weights[PhraseFeatures.Unknown] * PhraseFeatures.UnknownCount(token))
            + _weights[PhraseFeatures.PhrasePenalty]
            - _weights[PhraseFeatures.WordPenalty];
        Add(PhraseOption.Copied, score, LanguageModel.Score(ref state, [word]), default, [word]);
        return Close(1);
    }

    private float LanguageModelWeight => _weights[PhraseFeatures.LanguageModel] * NgramTrie.Ln10;

    private OptionList Unpack(long entry)
    {
        Span<int> buffer = stackalloc int[PhraseRecord.MaxLength];
        Span<Ranked> ranked = Choose(entry);
        foreach (Ranked chosen in ranked)
        {
            long offset = chosen.Offset;
            PhraseRecord record = Table.Read(ref offset);
            Add(chosen.Offset, chosen.Score, record.LanguageModelEstimate, record.Reordering, record.Words(buffer));
        }

        return Close(ranked.Length);
    }

    /// <summary>The best translations of an entry, by their stored estimates.</summary>
    private Span<Ranked> Choose(long offset)
    {
        int count = Table.Open(ref offset);
        Span<Ranked> ranked = _ranked.Reset(count);
        ReadOnlySpan<float> weights = _weights.AsSpan(PhraseFeatures.Table);
        for (int i = 0; i < count; i++)
        {
            long start = offset;
            PhraseRecord record = Table.Read(ref offset);
            float score =
                _weights[PhraseFeatures.PhrasePenalty] - (_weights[PhraseFeatures.WordPenalty] * record.TargetLength);
            for (int k = 0; k < weights.Length; k++)
            {
                score += weights[k] * record.Score(k);
            }

            // An insertion sort, as the table is stored in nearly this order.
            var next = new Ranked(score + (LanguageModelWeight * record.LanguageModelEstimate), score, start);
            int place = i;
            for (; place > 0 && ranked[place - 1].Rank < next.Rank; place--)
            {
                ranked[place] = ranked[place - 1];
            }

            ranked[place] = next;
        }

        return ranked[..Math.Min(count, system.TableLimit)];
    }

    private void Add(PhraseEntry option)
    {
        float score =
            _weights[PhraseFeatures.PhrasePenalty] - (_weights[PhraseFeatures.WordPenalty] * option.Words.Length);
        for (int k = 0; k < option.Scores.Length; k++)
        {
            score += _weights[PhraseFeatures.Table + k] * option.Scores[k];
        }

        uint state = NgramTrie.EmptyContext;
        _made.Add(option);
        Add(
            PhraseOption.Copied - _made.Count,
            score,
            LanguageModel.Score(ref state, option.Words),
            option.Reordering,
            option.Words
        );
    }

    private void Add(long record, float score, float logProb, in ReorderingScores reordering, ReadOnlySpan<int> words)
    {
        TargetScorer model = LanguageModel;
        ref PhraseOption option = ref Options.Add();
        option.Record = record;
        option.Words = Words.Count;
        option.Length = words.Length;
        words.CopyTo(Words.Add(words.Length));
        option.FirstWord = model.Known(words[0]);
        option.FirstState = NgramTrie.EmptyContext;
        option.LanguageModel = LanguageModelWeight * logProb;
        option.LanguageModelRest =
            LanguageModelWeight * (logProb - model.Score(ref option.FirstState, option.FirstWord));
        option.LastState = PhraseOption.NotScored;
        for (int o = 0; o < 3; o++)
        {
            option.Score[o] = score + (_weights[PhraseFeatures.Before + o] * reordering.Before((Orientation)o));
            option.After[o] = _weights[PhraseFeatures.After + o] * reordering.After((Orientation)o);
        }
    }

    private OptionList Close(int count)
    {
        Span<PhraseOption> options = Options.Items[^count..];
        float estimate = float.NegativeInfinity;
        for (int i = count - 1; i >= 0; i--)
        {
            ref PhraseOption option = ref options[i];
            estimate = Math.Max(
                estimate,
                option.Hope((int)Orientation.Monotone) + option.After[(int)Orientation.Monotone]
            );
            float after = Math.Max(option.After[0], Math.Max(option.After[1], option.After[2]));
            for (int o = 0; o < 3; o++)
            {
                option.Ceiling[o] = Math.Max(
                    option.Hope(o) + after,
                    i + 1 < count ? options[i + 1].Ceiling[o] : float.NegativeInfinity
                );
            }
        }

        return new OptionList(Options.Count - count, count, estimate);
    }

    private readonly record struct Ranked(float Rank, float Score, long Offset);
}
