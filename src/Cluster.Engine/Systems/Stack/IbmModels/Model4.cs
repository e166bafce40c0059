using Cluster.Engine.PartFiles;

namespace Cluster.Engine.Systems.Stack.IbmModels;

/// <summary>
/// IBM Model 4, in which each target word chooses its fertility, the number of source words that it produces. The first
/// of those, the head, is placed relative to the source words of the target word before, and each later one relative
/// to the one before it. These distortions depend on <see cref="WordClasses"/>.
/// </summary>
internal sealed class Model4(string path) : Channel(path, Format)
{
    private const int SourceClassesSection = ChannelLexicon.SectionCount;
    private const int TargetClassesSection = SourceClassesSection + 1;
    private const int LogProbsSection = TargetClassesSection + 1;

    public static PartFormat Format { get; } = new("ibm-model-4", 1, LogProbsSection + 1);

    private ReadOnlySpan<byte> SourceClasses => Part.Section<byte>(SourceClassesSection);

    private ReadOnlySpan<byte> TargetClasses => Part.Section<byte>(TargetClassesSection);

    /// <summary>The parameters, in the <see cref="Model4Layout"/>.</summary>
    private ReadOnlySpan<float> LogProbs => Part.Section<float>(LogProbsSection);

    public override StructureScore Score(ReadOnlySpan<Cept> target, int position, ReadOnlySpan<int> source)
    {
        // A filler's fertility of zero is scored by a feature of its own, which Model 2 has too.
        Cept cept = target[position];
        if (cept.IsFiller)
        {
            return default;
        }

        return ScoreWithHead(cept, source, ScoreHead(PreviousNonFiller(target, position), cept, source));
    }

    public override StructureScore ScoreEmptyWord(int count, int sourceLength) =>
        new(Order: 0, Model4Layout.ScoreEmptyWord(LogProbs, count, sourceLength));

    public override StructureScore Estimate(Cept cept, ReadOnlySpan<int> source) =>
        ScoreWithHead(cept, source, LogProbs[Model4Layout.MeanHeadJump]);

    public override float EstimateJump(Cept left, Cept right, ReadOnlySpan<int> source) =>
        ScoreHead(left, right, source) - LogProbs[Model4Layout.MeanHeadJump];

    private static Cept PreviousNonFiller(ReadOnlySpan<Cept> target, int position)
    {
        for (int previous = position - 1; previous >= 0; previous--)
        {
            if (!target[previous].IsFiller)
            {
                return target[previous];
            }
        }

        return Cept.SentenceStart;
    }

    /// <summary>The log probability of the place of a word's first source word.</summary>
    private float ScoreHead(Cept previous, Cept cept, ReadOnlySpan<int> source)
    {
        int jump = cept.First - previous.Centre;
        return LogProbs[Model4Layout.HeadJump(TargetClasses[previous.Word], SourceClasses[source[cept.First]], jump)];
    }

    /// <summary>Adds a word's fertility, and the places of its later source words, to the score of its head.</summary>
    private StructureScore ScoreWithHead(Cept cept, ReadOnlySpan<int> source, float headScore)
    {
        float order = headScore;
        int previous = cept.First;
        foreach (int j in cept)
        {
            if (j != cept.First)
            {
                order += LogProbs[Model4Layout.NonHeadJump(SourceClasses[source[j]], j - previous)];
            }

            previous = j;
        }

        return new StructureScore(order, LogProbs[Model4Layout.Fertility(cept.Word, cept.Fertility)]);
    }
}
