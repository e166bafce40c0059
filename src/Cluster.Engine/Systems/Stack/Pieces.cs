using Cluster.Engine.Primitives;
using Cluster.Engine.Systems.Stack.IbmModels;

namespace Cluster.Engine.Systems.Stack;

/// <summary>A target word as one sentence may use it. <paramref name="Tokens"/> are its ids for the language model.</summary>
internal readonly record struct TargetWord(Cept Cept, Slice Tokens, float Inverse, float Direct, float Insertion);

/// <summary>Consecutive items of an arena.</summary>
internal readonly record struct Slice(int Start, int Count)
{
    public int End => Start + Count;
}

/// <summary>What search places as a whole: one word, or the translation of a bracket. It starts and ends with a word that has a source.</summary>
/// <param name="Words">In <see cref="Pieces.WordLists"/>.</param>
/// <param name="Tokens">In <see cref="Pieces.Tokens"/>.</param>
/// <param name="Head">Its first word.</param>
/// <param name="Tail">Its last word.</param>
/// <param name="Score">The weighted score without the language model, with an estimate for its place.</param>
/// <param name="Estimate">The same with the language model, given no context.</param>
internal readonly record struct Piece(Slice Words, Slice Tokens, Cept Head, Cept Tail, float Score, float Estimate)
{
    /// <summary>Its index in <see cref="Pieces.Choices"/>.</summary>
    public int Choice { get; init; }

    public int FirstToken { get; init; }

    public int LastToken { get; init; }

    /// <summary>Whether a better piece of its choice has the same first and last word, so that only filling the gaps can tell them apart.</summary>
    public bool IsVariant { get; init; }
}

/// <summary>The pieces that translate the same source tokens, best first.</summary>
/// <param name="First">The first of the tokens.</param>
/// <param name="Last">The last of them.</param>
/// <param name="Tokens">All of them.</param>
/// <param name="Pieces">In <see cref="Stack.Pieces.All"/>.</param>
/// <param name="Future">The best that the tokens can expect while they are not covered.</param>
internal readonly record struct Choice(int First, int Last, TokenSet Tokens, Slice Pieces, float Future);

/// <summary>The words, pieces and choices of one sentence, in arenas that a thread reuses. The fillers are the first words.</summary>
internal sealed class Pieces
{
    public Arena<TargetWord> Words { get; } = new();

    public Arena<int> WordLists { get; } = new();

    public Arena<int> Tokens { get; } = new();

    public Arena<Piece> All { get; } = new();

    public Arena<Choice> Choices { get; } = new();

    public void Clear() => Words.Count = WordLists.Count = Tokens.Count = All.Count = Choices.Count = 0;

    public Span<int> WordsOf(in Piece piece) => WordLists.Items.Slice(piece.Words.Start, piece.Words.Count);

    public Span<int> TokensOf(Slice tokens) => Tokens.Items.Slice(tokens.Start, tokens.Count);

    /// <summary>Adds a piece to the choice that will be added next.</summary>
    public void Add(ReadOnlySpan<int> words, float score, float estimate)
    {
        int firstToken = Tokens.Count;
        words.CopyTo(WordLists.Add(words.Length));
        foreach (int word in words)
        {
            Span<int> copy = Tokens.Add(Words[word].Tokens.Count);
            TokensOf(Words[word].Tokens).CopyTo(copy);
        }

        var tokens = new Slice(firstToken, Tokens.Count - firstToken);
        (Cept head, Cept tail, bool variant) = (Words[words[0]].Cept, Words[words[^1]].Cept, false);
        for (
            int other = All.Count - 1;
            words.Length > 2 && !variant && other >= 0 && All[other].Choice == Choices.Count;
            other--
        )
        {
            variant = All[other].Head == head && All[other].Tail == tail;
        }

        All.Add() = new Piece(
            new Slice(WordLists.Count - words.Length, words.Length),
            tokens,
            head,
            tail,
            score,
            estimate
        )
        {
            Choice = Choices.Count,
            IsVariant = variant,
            FirstToken = Tokens[firstToken],
            LastToken = Tokens[Tokens.Count - 1],
        };
    }
}
