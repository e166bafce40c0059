using System.Runtime.CompilerServices;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems.Phrase.Features;

namespace Cluster.Engine.Systems.Phrase;

/// <summary>
/// One thread's translation options. It weighs each option as it is added, and keeps them from sentence to sentence,
/// because common phrases come again and again. Callers add the options of one source phrase, and then end the list.
/// </summary>
internal sealed class OptionStore(PhraseSystem system)
{
    // With more options than this, or more states of the mixed language model, the store is emptied.
    private const int Capacity = 1 << 17;

    private readonly BoundFeatures _features = system.Features;
    private readonly Arena<int> _words = new();
    private readonly List<PhraseEntry> _entries = [];

    // A pair that is read from the table is unpacked into these.
    private readonly int[] _targetBuffer = new int[PhraseRecord.MaxLength];
    private readonly float[] _scoreBuffer = new float[system.Table.ScoreCount];

    // Null while the options are not valid for any weights.
    private float[]? _weights;
    private NgramTrie _trainedModel = system.Ngrams;
    private MixedLanguageModel? _mixedModel;

    /// <summary>The phrase table that search reads: the system's, or a batch's slice of it.</summary>
    public PhraseTable Table { get; private set; } = system.Table;

    /// <summary>
    /// Whether the current sentence is like the corrected ones, and so gets the mixed language model.
    /// </summary>
    public bool IsNearCorrections { get; set; }

    /// <summary>The language model of the current sentence.</summary>
    public SentenceLanguageModel LanguageModel
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(_trainedModel, IsNearCorrections ? _mixedModel : null);
    }

    /// <summary>The factor that turns a log10 probability into a score, with the current weights.</summary>
    public float WeightPerLog10 { get; private set; }

    public Arena<PhraseOption> Options { get; } = new();

    /// <summary>Changes to other parts, such as slices. The store must then be reset before it is used.</summary>
    public void Use(PhraseTable table, NgramTrie languageModel)
    {
        Table = table;
        _trainedModel = languageModel;
        _weights = null;
    }

    /// <summary>Whether the options were weighed with another array of weights, or have grown too many.</summary>
    public bool NeedsReset(float[] weights) =>
        weights != _weights || Options.Count > Capacity || _mixedModel?.StateCount > Capacity;

    /// <summary>Drops every option, and takes the weights for those to come.</summary>
    public void Reset(float[] weights)
    {
        _weights = weights;
        WeightPerLog10 = _features.LanguageModel.WeightPerLog10(weights);
        _mixedModel = system.Overlay is { } overlay ? new MixedLanguageModel(_trainedModel, overlay) : null;
        _entries.Clear();
        _words.Count = 0;
        Options.Count = 0;
    }

    /// <summary>An option's target words. A copied word that the target vocabulary lacks is negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> WordsOf(in PhraseOption option) => _words.Items.Slice(option.WordsStart, option.WordCount);

    /// <summary>The entry that an option was made from, or null if it is from the table or is a copy.</summary>
    public PhraseEntry? EntryOf(in PhraseOption option) =>
        option.Origin.IsEntry ? _entries[option.Origin.EntryIndex] : null;

    /// <summary>The table's record of an option that is neither a copy nor made from an entry.</summary>
    public PhraseRecord RecordOf(in PhraseOption option) => Table.ReadAt(option.Origin.TableOffset);

    /// <summary>An option's unweighted reordering scores. Those of a copied word are all 0.</summary>
    public ReorderingScores ReorderingOf(in PhraseOption option)
    {
        if (option.Origin.IsCopy)
        {
            return default;
        }

        return EntryOf(option) is { } entry ? entry.Reordering : RecordOf(option).Reordering;
    }

    /// <summary>An option as the stateless features saw it. The view is valid until the store makes another.</summary>
    /// <param name="option">The option.</param>
    /// <param name="source">The ids of its source words.</param>
    /// <param name="firstToken">The text of the first of those.</param>
    public PhrasePairView ViewOf(in PhraseOption option, ReadOnlySpan<int> source, string firstToken)
    {
        ReadOnlySpan<int> target = _words.Items.Slice(option.WordsStart, option.WordCount);
        if (option.Origin.IsCopy)
        {
            return new PhrasePairView(source, target, tableScores: [], copiedToken: firstToken);
        }

        ReadOnlySpan<float> scores = EntryOf(option) is { } entry
            ? entry.Scores
            : RecordOf(option).Scores(_scoreBuffer);
        return new PhrasePairView(source, target, scores);
    }

    /// <summary>The weighted sum of the stateless features of one of the table's translations.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float StatelessScore(ReadOnlySpan<int> source, PhraseRecord record)
    {
        var pair = new PhrasePairView(source, record, _targetBuffer, _scoreBuffer);
        return _features.StatelessScore(pair, _weights);
    }

    /// <summary>Adds the translation at an offset of the table, whose <see cref="StatelessScore"/> is known.</summary>
    public void AddFromTable(long offset, float statelessScore)
    {
        PhraseRecord record = Table.ReadAt(offset);
        ReadOnlySpan<int> words = record.Words(_targetBuffer);
        Add(OptionOrigin.InTable(offset), words, statelessScore, record.LanguageModelEstimate, record.Reordering);
    }

    /// <summary>Adds a translation that the table does not have in this form: a corrected one, or a term.</summary>
    public void AddEntry(ReadOnlySpan<int> source, PhraseEntry entry)
    {
        var origin = OptionOrigin.Entry(_entries.Count);
        _entries.Add(entry);
        AddPair(origin, new PhrasePairView(source, entry.Words, entry.Scores), entry.Reordering);
    }

    /// <summary>Adds the option that copies a token, which has these ids on the two sides.</summary>
    public void AddCopy(string token, int sourceWord, int targetWord)
    {
        var pair = new PhrasePairView([sourceWord], [targetWord], tableScores: [], copiedToken: token);
        AddPair(OptionOrigin.Copy, pair, reordering: default);
    }

    /// <summary>Makes a list of the options from <paramref name="first"/> on, and works out its bounds.</summary>
    public OptionList EndList(int first)
    {
        Span<PhraseOption> options = Options.Items[first..];
        float listEstimate = float.NegativeInfinity;
        for (int i = options.Length - 1; i >= 0; i--)
        {
            ref PhraseOption option = ref options[i];
            ref ByOrientation next = ref option.NextScore;
            listEstimate = Math.Max(listEstimate, option.Estimate(Orientation.Monotone) + next.Monotone);
            float bestNext = Math.Max(next.Monotone, Math.Max(next.Swap, next.Discontinuous));
            bool isLast = i == options.Length - 1;
            for (int orientation = 0; orientation < ByOrientation.Count; orientation++)
            {
                float own = option.Estimate((Orientation)orientation) + bestNext;
                float later = isLast ? float.NegativeInfinity : options[i + 1].BestEstimateFromHere[orientation];
                option.BestEstimateFromHere[orientation] = Math.Max(own, later);
            }
        }

        return new OptionList(first, options.Length, listEstimate);
    }

    /// <summary>Adds an option that has no stored language model estimate.</summary>
    private void AddPair(OptionOrigin origin, in PhrasePairView pair, in ReorderingScores reordering)
    {
        uint state = NgramTrie.EmptyContext;
        float logProb = LanguageModel.Score(ref state, pair.Target);
        Add(origin, pair.Target, _features.StatelessScore(pair, _weights), logProb, reordering);
    }

    /// <summary>
    /// Adds an option whose words have the log10 probability <paramref name="logProb"/> with no context.
    /// </summary>
    private void Add(
        OptionOrigin origin,
        ReadOnlySpan<int> words,
        float statelessScore,
        float logProb,
        in ReorderingScores reordering
    )
    {
        ref PhraseOption option = ref Options.Add();
        option.Origin = origin;
        option.WordsStart = _words.Count;
        option.WordCount = words.Length;
        words.CopyTo(_words.Add(words.Length));

        SentenceLanguageModel model = LanguageModel;
        option.FirstWord = model.Known(words[0]);
        option.StateAfterFirstWord = NgramTrie.EmptyContext;
        float firstWordLogProb = model.Score(ref option.StateAfterFirstWord, option.FirstWord);
        option.LanguageModelEstimate = WeightPerLog10 * logProb;
        option.LaterWordsEstimate = WeightPerLog10 * (logProb - firstWordLogProb);
        option.StateAfterLastWord = PhraseOption.NotScored;

        WeighOrientation(ref option, Orientation.Monotone, statelessScore, reordering);
        WeighOrientation(ref option, Orientation.Swap, statelessScore, reordering);
        WeighOrientation(ref option, Orientation.Discontinuous, statelessScore, reordering);
    }

    /// <summary>
    /// Sets an option's score for having an orientation, and for being followed with that orientation.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WeighOrientation(
        ref PhraseOption option,
        Orientation orientation,
        float statelessScore,
        in ReorderingScores reordering
    )
    {
        var own = FeatureAccumulator.Summing(_weights, scoreSoFar: statelessScore);
        _features.Reordering.ReportOwn(reordering, orientation, ref own);
        option.Score[(int)orientation] = own.Score;

        var next = FeatureAccumulator.Summing(_weights);
        _features.Reordering.ReportNext(reordering, orientation, ref next);
        option.NextScore[(int)orientation] = next.Score;
    }
}
