using Cluster.Engine.Models;

namespace Cluster.Engine.Systems.Stack.IbmModels;

/// <summary>
/// A target word with the source positions that it produces, which Brown et al. (1993) call a cept. A <c>foreach</c>
/// over it gives those positions in order.
/// </summary>
/// <param name="Word">Its id among the channel's target words, or <see cref="Copied"/>.</param>
/// <param name="First">The first of the positions.</param>
/// <param name="Mask">A bit for each position, counted from <paramref name="First"/>. A filler has none.</param>
internal readonly record struct Cept(int Word, int First, int Mask)
{
    /// <summary>
    /// The word of a source token that is copied to the target. The empty word never stands in a translation, so its id
    /// is free for this.
    /// </summary>
    public const int Copied = TranslationCounts.EmptyWord;

    private const int OnePosition = 1;

    /// <summary>
    /// What comes before the first word of a translation. It produces the position before the source.
    /// </summary>
    public static Cept SentenceStart => OfToken(Vocabulary.SentenceStart, -1);

    public bool IsFiller => Mask == 0;

    public bool IsCopy => Word == Copied;

    /// <summary>How many source words it produces.</summary>
    public int Fertility => int.PopCount(Mask);

    /// <summary>The last of the positions.</summary>
    public int Last => First + int.Log2(Mask);

    /// <summary>The mean of the positions, rounded up.</summary>
    public int Centre
    {
        get
        {
            if (Mask == OnePosition)
            {
                return First;
            }

            int sum = 0;
            foreach (int position in this)
            {
                sum += position;
            }

            return (sum + Fertility - 1) / Fertility;
        }
    }

    public static Cept OfFiller(int word) => new(word, First: 0, Mask: 0);

    /// <summary>A word that produces the one token at a position.</summary>
    public static Cept OfToken(int word, int position) => new(word, position, OnePosition);

    /// <summary>The same word, producing also the token at a later position.</summary>
    public Cept WithToken(int position) => this with { Mask = Mask | (1 << (position - First)) };

    public bool HasTokensOf(Cept other) => First == other.First && Mask == other.Mask;

    public PositionEnumerator GetEnumerator() => new(First, Mask);

    internal struct PositionEnumerator(int first, int mask)
    {
        private int _remainingBits = mask;

        public int Current { get; private set; }

        /// <summary>Takes the lowest bit that remains.</summary>
        public bool MoveNext()
        {
            bool hasNext = _remainingBits != 0;
            Current = first + int.TrailingZeroCount(_remainingBits);
            _remainingBits &= _remainingBits - 1;
            return hasNext;
        }
    }
}
