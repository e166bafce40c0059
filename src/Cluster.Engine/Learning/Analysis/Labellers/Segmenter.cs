using Cluster.Engine.Learning.Analysis.FeatureExtraction;
using Cluster.Engine.Learning.Analysis.Perceptrons;
using Cluster.Engine.Learning.Analysis.Storage;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Learning.Analysis.Labellers;

/// <summary>
/// Finds the words of a script without spaces, such as Chinese, where each token is one character. It labels each token
/// as a single-token word, or as the beginning, the middle or the end of a longer one. Its features include the words
/// of the treebank that match around the token, so <see cref="MatchKnownWords"/> must run first.
/// </summary>
internal sealed class Segmenter() : SequenceLabeller(new LabelSet(["S", "B", "M", "E"]))
{
    // The ids of those labels.
    private const int Single = 0;
    private const int Begin = 1;
    private const int Middle = 2;
    private const int End = 3;

    /// <summary>Longer words of the treebank are not looked for.</summary>
    private const int MaxKnownWordLength = 6;

    // A token's KnownWordLengths packs three lengths of four bits each: those of the longest known words that begin at
    // it, that have it in the middle, and that end at it.
    private const uint LengthMask = 0b1111;
    private const int BeginShift = 0;
    private const int MiddleShift = 4;
    private const int EndShift = 8;

    public override Hyperparameters Hyperparameters { get; } = new(Epochs: 10, Margin: 20, WeightsPerWord: 16);

    /// <summary>The right label for one of a word's tokens.</summary>
    public static int LabelOf(Word word, int token)
    {
        bool isFirst = token == word.Start;
        bool isLast = token == word.End - 1;
        if (isFirst)
        {
            return isLast ? Single : Begin;
        }

        return isLast ? End : Middle;
    }

    public static bool StartsWord(int label) => label is Single or Begin;

    /// <summary>The lexicon's key for the word that a run of tokens would make.</summary>
    public static ulong WordKey(SentenceAttributes tokens, int start, int end)
    {
        ulong key = (ulong)EntryKind.MultiTokenWord;
        for (int token = start; token < end; token++)
        {
            key = SeededRandom.Mix((key << 1) + tokens[token].Word);
        }

        return key;
    }

    /// <summary>Sets each token's <see cref="WordAttributes.KnownWordLengths"/>.</summary>
    /// <param name="tokens">A sentence in which each token stands for a word.</param>
    /// <param name="isKnownWord">Whether the treebank has the word with this <see cref="WordKey"/>.</param>
    public static void MatchKnownWords(SentenceAttributes tokens, Func<ulong, bool> isKnownWord)
    {
        for (int start = 0; start < tokens.Count; start++)
        {
            int maxLength = Math.Min(MaxKnownWordLength, tokens.Count - start);
            for (int length = 2; length <= maxLength; length++)
            {
                if (isKnownWord(WordKey(tokens, start, start + length)))
                {
                    RecordKnownWord(tokens, start, length);
                }
            }
        }
    }

    public override ReadOnlySpan<int> Candidates(SentenceAttributes sentence, ReadOnlySpan<int> previous)
    {
        bool isInsideWord = previous is [.., Begin or Middle];
        return isInsideWord ? [End, Middle] : [Single, Begin];
    }

    public override Span<uint> ExtractFeatures(
        SentenceAttributes sentence,
        ReadOnlySpan<int> previous,
        FeatureList features
    )
    {
        int position = previous.Length;
        ref WordAttributes left2 = ref sentence[position - 2];
        ref WordAttributes left1 = ref sentence[position - 1];
        ref WordAttributes current = ref sentence[position];
        ref WordAttributes right1 = ref sentence[position + 1];
        ref WordAttributes right2 = ref sentence[position + 2];
        ref WordAttributes right3 = ref sentence[position + 3];
        uint label1 = PreviousLabel(previous, 1);
        uint label2 = PreviousLabel(previous, 2);

        // The labels just chosen, and the characters around. The choice is whether the word ends after this token, so
        // the window reaches further to the right.
        features.Add(label1, label2);
        features.Add(left1.Word);
        features.Add(current.Word);
        features.Add(current.Word, label1);
        features.Add(right1.Word);
        features.Add(right1.Word, right1.KnownWordLengths);
        features.Add(right2.Word);
        features.Add(left2.Word, left1.Word);
        features.Add(left1.Word, current.Word);
        features.Add(current.Word, right1.Word);
        features.Add(right1.Word, right2.Word);
        features.Add(right2.Word, right3.Word);
        features.Add(left1.Word, right1.Word);

        // Changes of script, as between digits and Chinese characters.
        features.Add(current.Shape, right1.Shape);
        features.Add(left1.Shape, current.Shape, right1.Shape, right2.Shape);
        features.Add(current.Shape, right1.Word);
        features.Add(current.Word, right1.Shape);

        // The known words.
        features.Add(current.KnownWordLengths);
        features.Add(right1.KnownWordLengths);
        features.Add(current.KnownWordLengths, right1.KnownWordLengths);
        features.Add(right1.KnownWordLengths, right2.KnownWordLengths, right2.Shape);
        features.Add(current.Word, current.KnownWordLengths);

        // Repeated characters, from which Chinese makes words of the forms AA and ABAB.
        features.Add(AreSame(current, right1), AreSame(left1, right1), AreSame(current, right2));
        return features.Hashes;
    }

    private static uint AreSame(in WordAttributes one, in WordAttributes other) => one.Word == other.Word ? 1u : 0;

    private static void RecordKnownWord(SentenceAttributes tokens, int start, int length)
    {
        int last = start + length - 1;
        KeepLonger(ref tokens[start].KnownWordLengths, BeginShift, length);
        for (int token = start + 1; token < last; token++)
        {
            KeepLonger(ref tokens[token].KnownWordLengths, MiddleShift, length);
        }

        KeepLonger(ref tokens[last].KnownWordLengths, EndShift, length);
    }

    private static void KeepLonger(ref uint packedLengths, int shift, int length)
    {
        uint longest = Math.Max((packedLengths >> shift) & LengthMask, (uint)length);
        uint otherLengths = packedLengths & ~(LengthMask << shift);
        packedLengths = otherLengths | (longest << shift);
    }
}
