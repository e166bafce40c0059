using Cluster.Engine.Primitives;
using Cluster.Engine.Systems.Stack.IbmModels;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Stack.Decoding;

/// <summary>
/// Collects a sentence's translation options before search starts, and works out the future score of each token.
/// <para>
/// An option is a target word with the source tokens that it translates. One word may translate several nearby tokens,
/// such as the characters of a Chinese word, so every set of nearby tokens that share a translation gives an option,
/// unless it crosses a bracket. The good options become one-word pieces, in a group for each set of tokens.
/// </para>
/// </summary>
internal sealed class WordOptions(StackSystem system, SentenceScorer scorer, PieceStore store)
{
    // The tokens that one word translates lie within this many positions.
    private const int LongestSpan = 6;

    // They are sorted by their first token, then by their other tokens, and then best first.
    private readonly Arena<Option> _options = new();

    private readonly float[] _futureScores = new float[Sentences.MaxTokens];
    private readonly float[] _dropScores = new float[Sentences.MaxTokens];
    private readonly float[] _certainties = new float[Sentences.MaxTokens];

    /// <summary>How many groups were made. They are the first of <see cref="PieceStore.Groups"/>.</summary>
    public int GroupCount { get; private set; }

    /// <summary>
    /// The best score that a token can expect, which is search's estimate for it until it is covered.
    /// </summary>
    public float FutureScore(int position) => _futureScores[position];

    /// <summary>
    /// The score of dropping a token. It is minus infinity for one with no translation, which is copied.
    /// </summary>
    public float DropScore(int position) => _dropScores[position];

    /// <summary>Log t(token | word) for a token's best word. Search translates the most certain tokens first.</summary>
    public float Certainty(int position) => _certainties[position];

    /// <summary>Adds the options of the scorer's sentence to the store.</summary>
    /// <param name="bracketEdges">The positions before which a bracket opens or closes.</param>
    /// <param name="margin">How far below the future score of its tokens an option may be.</param>
    public void Collect(in TokenSet bracketEdges, float margin)
    {
        int length = scorer.Tokens.Length;
        for (int position = 0; position < length; position++)
        {
            ReadOnlySpan<WordTranslation> translations = TranslationsAt(position);
            _dropScores[position] = translations.IsEmpty ? float.NegativeInfinity : scorer.EstimateDropping(position);
            _futureScores[position] = _dropScores[position];
            _certainties[position] = translations.IsEmpty ? 0 : translations[0].Inverse;
        }

        _options.Count = 0;
        for (int position = 0; position < length; position++)
        {
            AddOptionsFrom(position, bracketEdges);
        }

        AddGroups(margin);
        GroupCount = store.Groups.Count;
    }

    private ReadOnlySpan<WordTranslation> TranslationsAt(int position) =>
        system.Channel.Lexicon.Translations(scorer.SourceIds[position]);

    /// <summary>Adds the options whose first token is at a position.</summary>
    private void AddOptionsFrom(int position, in TokenSet bracketEdges)
    {
        ReadOnlySpan<WordTranslation> translations = TranslationsAt(position);
        if (translations.IsEmpty)
        {
            AddOption(Cept.OfToken(Cept.Copied, position), inverse: 0, direct: 0);
            return;
        }

        int furthestEnd = Math.Min(scorer.Tokens.Length, position + LongestSpan);
        int end = position + 1;
        while (end < furthestEnd && !bracketEdges.Has(end))
        {
            end++;
        }

        int firstOption = _options.Count;
        foreach (WordTranslation translation in translations)
        {
            AddWithExtensions(Cept.OfToken(translation.Word, position), translation.Inverse, translation.Direct, end);
        }

        _options.Items[firstOption..].Sort();
    }

    /// <summary>
    /// Adds an option, and those in which its word also translates later tokens before <paramref name="end"/>.
    /// </summary>
    private void AddWithExtensions(Cept cept, float inverse, float direct, int end)
    {
        AddOption(cept, inverse, direct);
        for (int position = cept.Last + 1; position < end; position++)
        {
            foreach (WordTranslation other in TranslationsAt(position))
            {
                if (other.Word == cept.Word)
                {
                    AddWithExtensions(cept.WithToken(position), inverse + other.Inverse, direct + other.Direct, end);
                }
            }
        }
    }

    /// <summary>Adds an option, and lets each of its tokens expect an equal share of its score.</summary>
    private void AddOption(Cept cept, float inverse, float direct)
    {
        int word = scorer.AddWord(cept, inverse, direct);
        float score = scorer.EstimateWord(word);
        float estimate = score + scorer.ScoreWithoutContext([word]);
        _options.Add() = new Option(cept.First, cept.Mask, word, score, estimate);
        foreach (int position in cept)
        {
            _futureScores[position] = Math.Max(_futureScores[position], estimate / cept.Fertility);
        }
    }

    /// <summary>Makes a group of each run of options that have the same tokens.</summary>
    private void AddGroups(float margin)
    {
        int first = 0;
        while (first < _options.Count)
        {
            int end = first + 1;
            while (end < _options.Count && _options[end].HasTokensOf(_options[first]))
            {
                end++;
            }

            AddGroup(_options.Items[first..end], margin);
            first = end;
        }
    }

    private void AddGroup(ReadOnlySpan<Option> options, float margin)
    {
        Cept cept = store.Words[options[0].Word].Cept;
        TokenSet tokens = default;
        float futureScore = 0;
        foreach (int position in cept)
        {
            tokens.Add(position);
            futureScore += _futureScores[position];
        }

        float threshold = futureScore - margin;
        if (cept.Fertility == 1)
        {
            // Every token keeps a word of its own, so that search can always cover it.
            threshold = Math.Min(threshold, options[0].Estimate);
        }

        int firstPiece = store.Pieces.Count;
        for (int i = 0; i < options.Length && options[i].Estimate >= threshold; i++)
        {
            store.AddPiece([options[i].Word], options[i].Score, options[i].Estimate);
        }

        var pieces = new Slice(firstPiece, store.Pieces.Count - firstPiece);
        if (pieces.Count > 0)
        {
            store.Groups.Add() = new PieceGroup(cept.First, cept.Last, tokens, pieces, futureScore);
        }
    }

    /// <summary>
    /// A word of the store, with the positions of its <see cref="Cept"/> and the scores of its piece.
    /// </summary>
    private readonly record struct Option(int First, int Mask, int Word, float Score, float Estimate)
        : IComparable<Option>
    {
        public bool HasTokensOf(in Option other) => First == other.First && Mask == other.Mask;

        /// <summary>Orders options that have the same first token.</summary>
        public int CompareTo(Option other)
        {
            if (Mask != other.Mask)
            {
                return Mask - other.Mask;
            }

            return Estimate != other.Estimate ? other.Estimate.CompareTo(Estimate) : Word - other.Word;
        }
    }
}
