using Cluster.Engine.PartFiles;

namespace Cluster.Engine.Systems.Stack.IbmModels;

/// <summary>
/// IBM Model 4: each target word chooses how many source words to produce, and they are placed relative to those of the
/// word before. After the lexicon, its part has the classes of the source and of the target words, and the <see cref="Model4Layout"/>.
/// </summary>
internal sealed class Model4(string path) : Channel(path, Format)
{
    public static PartFormat Format { get; } = new("ibm-model-4", 1, ChannelLexicon.Sections + 3);

    private ReadOnlySpan<byte> SourceClasses => Part.Section<byte>(ChannelLexicon.Sections);

    private ReadOnlySpan<byte> TargetClasses => Part.Section<byte>(ChannelLexicon.Sections + 1);

    private ReadOnlySpan<float> Logs => Part.Section<float>(ChannelLexicon.Sections + 2);

    public override Structure Score(ReadOnlySpan<Cept> target, int position, ReadOnlySpan<int> source)
    {
        if (target[position].Mask == 0)
        {
            return default;
        }

        int previous = position - 1;
        while (previous >= 0 && target[previous].Mask == 0)
        {
            previous--;
        }

        return Score(
            target[position],
            source,
            Head(previous < 0 ? Cept.Start : target[previous], target[position], source)
        );
    }

    public override Structure ScoreEmpty(int count, int sourceLength) =>
        new(0, Model4Layout.Empty(Logs, count, sourceLength));

    public override Structure Estimate(Cept cept, ReadOnlySpan<int> source) =>
        Score(cept, source, Logs[Model4Layout.UsualJump]);

    public override float Jump(Cept left, Cept right, ReadOnlySpan<int> source) =>
        Head(left, right, source) - Logs[Model4Layout.UsualJump];

    private float Head(Cept previous, Cept cept, ReadOnlySpan<int> source) =>
        Logs[
            Model4Layout.Head(
                TargetClasses[previous.Word],
                SourceClasses[source[cept.First]],
                cept.First - previous.Centre
            )
        ];

    private Structure Score(Cept cept, ReadOnlySpan<int> source, float head)
    {
        int before = cept.First;
        foreach (int j in cept)
        {
            head += j == before ? 0 : Logs[Model4Layout.Tail(SourceClasses[source[j]], j - before)];
            before = j;
        }

        return new Structure(head, Logs[Model4Layout.Fertility(cept.Word, cept.Fertility)]);
    }
}
