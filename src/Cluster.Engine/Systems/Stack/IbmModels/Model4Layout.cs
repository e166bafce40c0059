namespace Cluster.Engine.Systems.Stack.IbmModels;

/// <summary>Where each of Model 4's parameters, other than the translations, lies in one array of counts or of log probabilities.</summary>
internal static class Model4Layout
{
    public const int MaxFertility = 7;
    public const int MaxJump = 24;
    public const int Fertilities = MaxFertility + 1;
    public const int Jumps = (2 * MaxJump) + 1;

    /// <summary>p0, that a word brings no word of the empty word's with it.</summary>
    public const int NoSpurious = 0;

    /// <summary>p1, that it does.</summary>
    public const int Spurious = 1;

    /// <summary>Not a parameter: the mean log probability of a head's jump, for search to expect.</summary>
    public const int UsualJump = 2;

    public const int Heads = 3;
    public const int Tails = Heads + (WordClasses.Count * WordClasses.Count * Jumps);
    public const int Words = Tails + (WordClasses.Count * MaxJump);

    /// <summary>d1: the first source word of a cept lies this far from the centre of the cept before.</summary>
    public static int Head(int previousTargetClass, int sourceClass, int jump) =>
        Heads
        + (((previousTargetClass * WordClasses.Count) + sourceClass) * Jumps)
        + Math.Clamp(jump, -MaxJump, MaxJump)
        + MaxJump;

    /// <summary>d&gt;1: a later source word of a cept lies this far after the one before.</summary>
    public static int Tail(int sourceClass, int jump) => Tails + (sourceClass * MaxJump) + Math.Min(jump, MaxJump) - 1;

    /// <summary>n: a target word produces this many source words.</summary>
    public static int Fertility(int word, int count) => Words + (word * Fertilities) + Math.Min(count, MaxFertility);

    /// <summary>The log probability that the empty word produces <paramref name="count"/> words of a source.</summary>
    public static float Empty(ReadOnlySpan<float> logs, int count, int sourceLength)
    {
        // The model allows no more than one for each other word. Beyond that, each still costs p1, so that every sentence has a score.
        int others = Math.Max(count, sourceLength - count);
        double ways = 1;
        for (int k = 1; k <= count; k++)
        {
            ways *= (others - count + k) / (double)k;
        }

        return (float)Math.Log(ways) + (count * logs[Spurious]) + ((others - count) * logs[NoSpurious]);
    }
}
