using Cluster.Engine.Primitives;
using Cluster.Engine.Systems.Stack.IbmModels;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Stack;

/// <summary>
/// Finds the words that could have produced the tokens of a sentence. A word may produce several nearby tokens, such as
/// the characters of a Chinese word, so each set of tokens that share a translation is a choice. No set crosses a bracket.
/// </summary>
internal sealed class TokenOptions(StackSystem system, Sentence sentence, Pieces pieces)
{
    /// <summary>The tokens of one word lie within this many positions.</summary>
    public const int MaxSpan = 6;

    private readonly Arena<Option> _options = new();
    private readonly float[] _future = new float[Sentences.MaxTokens];
    private readonly float[] _dropped = new float[Sentences.MaxTokens];
    private readonly float[] _certainty = new float[Sentences.MaxTokens];

    /// <summary>The choices that were found are the first of <see cref="Pieces.Choices"/>.</summary>
    public int ChoiceCount { get; private set; }

    /// <summary>The best that a token can expect, which is search's estimate for it until it is covered.</summary>
    public float Future(int position) => _future[position];

    /// <summary>The score of leaving a token to the empty word, which is minus infinity for one that must be copied.</summary>
    public float Dropped(int position) => _dropped[position];

    /// <summary>Log t(token | word) for its best word.</summary>
    public float Certainty(int position) => _certainty[position];

    /// <summary>Finds the choices. <paramref name="edges"/> has the positions before which a bracket opens or closes.</summary>
    public void Collect(in TokenSet edges, float width)
    {
        int length = sentence.Tokens.Length;
        _options.Count = 0;
        for (int position = 0; position < length; position++)
        {
            ReadOnlySpan<WordTranslation> translations = Translations(position);
            _future[position] = _dropped[position] = translations.IsEmpty
                ? float.NegativeInfinity
                : sentence.EstimateDropped(position);
        }

        for (int position = 0; position < length; position++)
        {
            int first = _options.Count,
                end = position + 1;
            while (end < Math.Min(length, position + MaxSpan) && !edges.Has(end))
            {
                end++;
            }

            foreach (WordTranslation translation in Translations(position))
            {
                Extend(new Cept(translation.Word, position, 1), translation.Inverse, translation.Direct, end);
            }

            if (_options.Count == first)
            {
                Extend(new Cept(Cept.Copied, position, 1), 0, 0, position);
            }

            _options.Items[first..].Sort();
            _certainty[position] = Translations(position) is [var best, ..] ? best.Inverse : 0;
        }

        for (int first = 0, end = 1; first < _options.Count; first = end++)
        {
            while (
                end < _options.Count
                && (_options[end].First, _options[end].Mask) == (_options[first].First, _options[first].Mask)
            )
            {
                end++;
            }

            AddChoice(_options.Items[first..end], width);
        }

        ChoiceCount = pieces.Choices.Count;
    }

    private ReadOnlySpan<WordTranslation> Translations(int position) =>
        system.Channel.Lexicon.Translations(sentence.Ids[position])[1..];

    /// <summary>Adds an option, and those that also cover later tokens before <paramref name="end"/>.</summary>
    private void Extend(Cept cept, float inverse, float direct, int end)
    {
        int word = sentence.AddWord(cept, inverse, direct);
        float score = sentence.Estimate(word),
            estimate = score + sentence.ScoreAlone([word]);
        _options.Add() = new Option(cept.First, cept.Mask, word, score, estimate);
        foreach (int position in cept)
        {
            _future[position] = Math.Max(_future[position], estimate / cept.Fertility);
        }

        for (int position = cept.Last + 1; position < end; position++)
        {
            foreach (WordTranslation other in Translations(position))
            {
                if (other.Word == cept.Word)
                {
                    Extend(
                        cept with
                        {
                            Mask = cept.Mask | (1 << (position - cept.First)),
                        },
                        inverse + other.Inverse,
                        direct + other.Direct,
                        end
                    );
                }
            }
        }
    }

    private void AddChoice(ReadOnlySpan<Option> options, float width)
    {
        Cept cept = pieces.Words[options[0].Word].Cept;
        TokenSet tokens = default;
        float future = 0;
        foreach (int position in cept)
        {
            tokens.Add(position);
            future += _future[position];
        }

        // Every token keeps a word of its own, so that search always has a way on.
        int first = pieces.All.Count;
        float floor = cept.Fertility == 1 ? Math.Min(future - width, options[0].Estimate) : future - width;
        for (int i = 0; i < options.Length && options[i].Estimate >= floor; i++)
        {
            pieces.Add([options[i].Word], options[i].Score, options[i].Estimate);
        }

        if (pieces.All.Count > first)
        {
            pieces.Choices.Add() = new Choice(
                cept.First,
                cept.Last,
                tokens,
                new Slice(first, pieces.All.Count - first),
                future
            );
        }
    }

    private readonly record struct Option(int First, int Mask, int Word, float Score, float Estimate)
        : IComparable<Option>
    {
        public int CompareTo(Option other) =>
            Mask != other.Mask ? Mask - other.Mask
            : Estimate != other.Estimate ? other.Estimate.CompareTo(Estimate)
            : Word - other.Word;
    }
}
