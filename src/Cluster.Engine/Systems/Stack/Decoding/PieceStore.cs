using Cluster.Engine.Primitives;
using Cluster.Engine.Systems.Stack.IbmModels;

namespace Cluster.Engine.Systems.Stack.Decoding;

/// <summary>
/// The material from which one sentence's translations are put together: <see cref="TargetWord"/>s, the
/// <see cref="Piece"/>s made of them, and the <see cref="PieceGroup"/>s of alternative pieces. They lie in arenas that
/// a thread reuses, and the rest of the search refers to them by index.
/// </summary>
internal sealed class PieceStore
{
    /// <summary>The words. The fillers come first, so a filler's number is also its index here.</summary>
    public Arena<TargetWord> Words { get; } = new();

    /// <summary>The words of each piece in turn, as indexes into <see cref="Words"/>.</summary>
    public Arena<int> WordLists { get; } = new();

    /// <summary>
    /// The language model's ids for the tokens of each word and each piece. A filler has one token, so its number is
    /// its index here too.
    /// </summary>
    public Arena<int> Tokens { get; } = new();

    public Arena<Piece> Pieces { get; } = new();

    public Arena<PieceGroup> Groups { get; } = new();

    public void Clear()
    {
        Words.Count = 0;
        WordLists.Count = 0;
        Tokens.Count = 0;
        Pieces.Count = 0;
        Groups.Count = 0;
    }

    public Span<int> WordsOf(in Piece piece) => WordLists.Items.Slice(piece.Words.Start, piece.Words.Count);

    public Span<int> TokensOf(Slice tokens) => Tokens.Items.Slice(tokens.Start, tokens.Count);

    /// <summary>Adds a piece to the group that will be added next. A group's pieces must come best first.</summary>
    public void AddPiece(ReadOnlySpan<int> words, float score, float estimate)
    {
        var wordList = new Slice(WordLists.Count, words.Length);
        words.CopyTo(WordLists.Add(words.Length));

        int firstToken = Tokens.Count;
        foreach (int word in words)
        {
            Span<int> copy = Tokens.Add(Words[word].Tokens.Count);
            TokensOf(Words[word].Tokens).CopyTo(copy);
        }

        var tokens = new Slice(firstToken, Tokens.Count - firstToken);
        Cept firstWord = Words[words[0]].Cept;
        Cept lastWord = Words[words[^1]].Cept;
        bool hasInnerWords = words.Length > 2;
        bool isVariant = hasInnerWords && NextGroupHasEnds(firstWord, lastWord);
        Pieces.Add() = new Piece(wordList, tokens, firstWord, lastWord, score, estimate)
        {
            Group = Groups.Count,
            IsVariant = isVariant,
            FirstToken = Tokens[tokens.Start],
            LastToken = Tokens[tokens.End - 1],
        };
    }

    /// <summary>
    /// Whether the group that is being made already has a piece that starts and ends with these words.
    /// </summary>
    private bool NextGroupHasEnds(Cept firstWord, Cept lastWord)
    {
        for (int piece = Pieces.Count - 1; piece >= 0 && Pieces[piece].Group == Groups.Count; piece--)
        {
            if (Pieces[piece].FirstWord == firstWord && Pieces[piece].LastWord == lastWord)
            {
                return true;
            }
        }

        return false;
    }
}
