namespace Cluster.Engine.Systems.Stack.IbmModels;

/// <summary>A target word and the source positions that it produces, which are none for a filler.</summary>
/// <param name="Word">Its id among the channel's target words, or <see cref="Copied"/>.</param>
/// <param name="First">The first of the positions.</param>
/// <param name="Mask">A bit for each position, counted from <paramref name="First"/>.</param>
internal readonly record struct Cept(int Word, int First, int Mask)
{
    /// <summary>A source token that stands for itself. It has the id that is left when the empty word is no choice.</summary>
    public const int Copied = TranslationCounts.Empty;

    /// <summary>What comes before the first word of a translation.</summary>
    public static Cept Start => new(Models.Vocabulary.SentenceStart, -1, 1);

    public int Fertility => int.PopCount(Mask);

    public int Last => First + int.Log2(Mask);

    /// <summary>The mean of the positions, rounded up.</summary>
    public int Centre
    {
        get
        {
            if (Mask == 1)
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

    public Positions GetEnumerator() => new(First, Mask);

    internal struct Positions(int first, int mask)
    {
        private int _left = mask;

        public int Current { get; private set; }

        public bool MoveNext()
        {
            bool any = _left != 0;
            Current = first + int.TrailingZeroCount(_left);
            _left &= _left - 1;
            return any;
        }
    }
}
