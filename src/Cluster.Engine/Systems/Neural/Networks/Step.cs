using System.Runtime.CompilerServices;
using Cluster.Engine.Models;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Systems.Neural.Networks;

/// <summary>A word's id, and the class of its last two letters and its capital, which is all that a network knows of a rare word.</summary>
internal readonly record struct NetworkWord(int Id, int Ending)
{
    public const int Endings = 1024;

    public static NetworkWord Start => new(Vocabulary.SentenceStart, 0);

    public static NetworkWord End => new(Vocabulary.SentenceEnd, 0);

    // Part of the format.
    public static NetworkWord Of(int id, ReadOnlySpan<char> text) =>
        new(
            id,
            text.Length < 4
                ? 0
                : (int)(
                    SeededRandom.Mix(
                        ((ulong)text[^2] << 17) | ((ulong)text[^1] << 1) | (char.IsUpper(text[0]) ? 1UL : 0)
                    ) % Endings
                )
        );
}

/// <summary>
/// One word of a translation as a network sees it. One side of the pair is given, and the other is produced word by word,
/// each from one given position. The network predicts the word, and the position of the next.
/// </summary>
internal struct Step
{
    public const int History = 3;
    public const int Reach = 4;
    public const int Width = (2 * Reach) + 1;

    /// <summary>A jump leads to a place in the window, or beyond it on either side.</summary>
    public const int Jumps = Width + 2;

    public HistoryWords Before;
    public WindowWords Window;

    /// <summary>A sentence's first step has the start marker, and only jumps.</summary>
    public NetworkWord Word;

    /// <summary>A bit for each place of the window that earlier words came from.</summary>
    public int Covered;
    public int JumpIn;
    public int JumpOut;

    /// <summary>
    /// The given position of each produced word: its middle link, or else that of the next linked word, or else the last one's
    /// (Devlin et al., 2014). The links are in order of the given side.
    /// </summary>
    public static void Affiliate(ReadOnlySpan<WordLink> links, bool producesSource, Span<int> positions)
    {
        Span<int> left = stackalloc int[positions.Length];
        positions.Fill(-1);
        foreach (WordLink link in links)
        {
            left[producesSource ? link.Source : link.Target] += 2;
        }

        foreach (WordLink link in links)
        {
            (int word, int position) = producesSource ? (link.Source, link.Target) : (link.Target, link.Source);
            positions[word] = positions[word] < 0 && (left[word] -= 4) <= 0 ? position : positions[word];
        }

        int last = positions.LastIndexOfAnyExcept(-1);
        for (int word = positions.Length - 1, next = last < 0 ? 0 : positions[last]; word >= 0; word--)
        {
            next = positions[word] = positions[word] < 0 ? next : positions[word];
        }
    }

    /// <summary>Fills a step for the start and one for each produced word. Backwards, both sides are read from their ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Walk(
        ReadOnlySpan<NetworkWord> given,
        ReadOnlySpan<NetworkWord> produced,
        ReadOnlySpan<int> positions,
        bool backwards,
        Span<Step> steps
    )
    {
        Span<bool> covered = stackalloc bool[given.Length + 1];
        var step = new Step { Word = NetworkWord.Start };
        ((Span<NetworkWord>)step.Before).Fill(NetworkWord.Start);
        for (int index = 0, at = -1; index <= produced.Length; index++)
        {
            int word = backwards ? produced.Length - 1 - index : index;
            int next =
                index == produced.Length ? given.Length
                : backwards ? given.Length - 1 - positions[word]
                : positions[word];
            step.Covered = 0;
            for (int place = 0, position = at - Reach; place < Width; place++, position++)
            {
                step.Window[place] =
                    position < 0 ? NetworkWord.Start
                    : position >= given.Length ? NetworkWord.End
                    : given[backwards ? given.Length - 1 - position : position];
                step.Covered |= position >= 0 && position < given.Length && covered[position] ? 1 << place : 0;
            }

            step.JumpOut = Math.Clamp(next - at, -Reach - 1, Reach + 1) + Reach + 1;
            steps[index] = step;
            (step.Before[2], step.Before[1], step.Before[0]) = (step.Before[1], step.Before[0], step.Word);
            (step.Word, step.JumpIn) = (index < produced.Length ? produced[word] : default, step.JumpOut);
            covered[at < 0 ? given.Length : at] = true;
            at = next;
        }
    }

    [InlineArray(History)]
    internal struct HistoryWords
    {
        private NetworkWord _first;
    }

    [InlineArray(Width)]
    internal struct WindowWords
    {
        private NetworkWord _first;
    }
}
