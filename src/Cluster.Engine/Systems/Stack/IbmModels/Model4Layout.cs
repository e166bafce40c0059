namespace Cluster.Engine.Systems.Stack.IbmModels;

/// <summary>
/// Where each parameter of <see cref="Model4"/>, other than the word translations, lies in one flat array. Training
/// keeps counts in this layout, and the stored model has natural log probabilities in it. Three single values come
/// first, and then three tables in which each row is one distribution. The symbols are those of Brown et al. (1993).
/// </summary>
internal static class Model4Layout
{
    /// <summary>
    /// p0: that a source word brings no spurious word, one that the empty word produces, along with it.
    /// </summary>
    public const int NoSpurious = 0;

    /// <summary>p1: that it does.</summary>
    public const int Spurious = 1;

    /// <summary>
    /// No parameter of the model, but the mean log probability of a head's jump, for search to expect.
    /// </summary>
    public const int MeanHeadJump = 2;

    // The lengths of the tables' rows. A head may jump either way, and any other word only forwards.
    public const int HeadRowLength = (2 * MaxJump) + 1;
    public const int NonHeadRowLength = MaxJump;
    public const int FertilityRowLength = MaxFertility + 1;

    // Where the tables start.
    public const int HeadTable = 3;
    public const int NonHeadTable = HeadTable + (WordClasses.Count * WordClasses.Count * HeadRowLength);
    public const int FertilityTable = NonHeadTable + (WordClasses.Count * NonHeadRowLength);

    // Larger values share the parameter of these.
    private const int MaxFertility = 7;
    private const int MaxJump = 24;

    /// <summary>The length of the array for a model with so many target words.</summary>
    public static int Length(int targetWords) => FertilityTable + (targetWords * FertilityRowLength);

    /// <summary>d1: that a cept's first source word lies this far from the centre of the cept before.</summary>
    public static int HeadJump(int previousTargetClass, int sourceClass, int jump)
    {
        int row = (previousTargetClass * WordClasses.Count) + sourceClass;
        return HeadTable + (row * HeadRowLength) + Math.Clamp(jump, -MaxJump, MaxJump) + MaxJump;
    }

    /// <summary>d&gt;1: that a later source word of a cept lies this far after the one before.</summary>
    public static int NonHeadJump(int sourceClass, int jump) =>
        NonHeadTable + (sourceClass * NonHeadRowLength) + Math.Min(jump, MaxJump) - 1;

    /// <summary>n: that a target word produces this many source words.</summary>
    public static int Fertility(int word, int count) =>
        FertilityTable + (word * FertilityRowLength) + Math.Min(count, MaxFertility);

    /// <summary>
    /// The log probability that the empty word produces <paramref name="count"/> words of a source. It is binomial:
    /// each of the other source words brings one spurious word with probability p1.
    /// </summary>
    public static float ScoreEmptyWord(ReadOnlySpan<float> logProbs, int count, int sourceLength)
    {
        // The model allows no more spurious words than others. Beyond that each still costs p1, so that every
        // translation has a score.
        int trials = Math.Max(count, sourceLength - count);
        double combinations = 1;
        for (int k = 1; k <= count; k++)
        {
            combinations *= (trials - count + k) / (double)k;
        }

        return (float)Math.Log(combinations) + (count * logProbs[Spurious]) + ((trials - count) * logProbs[NoSpurious]);
    }
}
