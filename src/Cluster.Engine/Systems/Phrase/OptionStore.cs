using Cluster.Engine.LanguageModels;
using Cluster.Engine.Lexicons;
using Cluster.Engine.Models;
using Cluster.Engine.Search;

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
    private float[] _weights = [];

    /// <summary>The lexicon that search reads: the system's, or a batch's slice of it.</summary>
    public PhraseTable Table { get; private set; } = system.Table;

    /// <summary>Likewise the language model.</summary>
    public NgramTrie LanguageModel { get; private set; } = system.LanguageModel;

    public Arena<PhraseOption> Options { get; } = new();

    /// <summary>The options' target words. A copied word that the target vocabulary lacks is negative.</summary>
    public Arena<int> Words { get; } = new();

    /// <summary>Changes the parts, and with them drops every option.</summary>
    public void Use(PhraseTable table, NgramTrie languageModel) => (Table, LanguageModel, _weights) = (table, languageModel, []);

    public void StartSentence(float[] weights)
    {
        if (weights != _weights || Options.Count > Capacity)
        {
            _weights = weights;
            _lists.Clear();
            Options.Count = Words.Count = 0;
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
        float score = (_weights[PhraseFeatures.Unknown] * PhraseFeatures.UnknownCount(token)) + _weights[PhraseFeatures.PhrasePenalty] - _weights[PhraseFeatures.WordPenalty];
        Add(PhraseOption.Copied, score, LanguageModel.Score(ref state, [word]), default, [word]);
        return Close(1);
    }

    private float LanguageModelWeight => _weights[PhraseFeatures.LanguageModel] * NgramTrie.Ln10;

    private OptionList Unpack(long offset)
    {
        int count = Table.Open(ref offset);
        Span<Ranked> ranked = _ranked.Reset(count);
        ReadOnlySpan<float> weights = _weights.AsSpan(PhraseFeatures.Table);
        for (int i = 0; i < count; i++)
        {
            long start = offset;
            PhraseRecord record = Table.Read(ref offset);
            float score = _weights[PhraseFeatures.PhrasePenalty] - (_weights[PhraseFeatures.WordPenalty] * record.TargetLength);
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

        Span<int> buffer = stackalloc int[PhraseRecord.MaxLength];
        ranked = ranked[..Math.Min(count, system.TableLimit)];
        foreach (Ranked chosen in ranked)
        {
            offset = chosen.Offset;
            PhraseRecord record = Table.Read(ref offset);
            Add(chosen.Offset, chosen.Score, record.LanguageModelEstimate, record.Reordering, record.Words(buffer));
        }

        return Close(ranked.Length);
    }

    private void Add(long record, float score, float logProb, in ReorderingScores reordering, ReadOnlySpan<int> words)
    {
        NgramTrie model = LanguageModel;
        ref PhraseOption option = ref Options.Add();
        option.Record = record;
        option.Words = Words.Count;
        option.Length = words.Length;
        words.CopyTo(Words.Add(words.Length));
        option.FirstWord = model.Known(words[0]);
        option.FirstState = NgramTrie.EmptyContext;
        option.LanguageModel = LanguageModelWeight * logProb;
        option.LanguageModelRest = LanguageModelWeight * (logProb - model.Score(ref option.FirstState, option.FirstWord));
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
            estimate = Math.Max(estimate, option.Hope((int)Orientation.Monotone) + option.After[(int)Orientation.Monotone]);
            float after = Math.Max(option.After[0], Math.Max(option.After[1], option.After[2]));
            for (int o = 0; o < 3; o++)
            {
                option.Ceiling[o] = Math.Max(option.Hope(o) + after, i + 1 < count ? options[i + 1].Ceiling[o] : float.NegativeInfinity);
            }
        }

        return new OptionList(Options.Count - count, count, estimate);
    }

    private readonly record struct Ranked(float Rank, float Score, long Offset);
}
