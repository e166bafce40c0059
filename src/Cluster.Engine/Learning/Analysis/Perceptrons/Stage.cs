using Cluster.Engine.Primitives;

namespace Cluster.Engine.Learning.Analysis.Perceptrons;

/// <summary>A sentence to learn from. Each word has the labels that count as right, or none if it is to teach nothing.</summary>
internal sealed record Lesson(Sheet Sheet, int[][] Right);

/// <summary>How a stage learns: passes over the data, the lead that the right label must have, and bytes of weights for each word.</summary>
internal sealed record Course(int Epochs, int Margin, int BytesPerWord);

/// <summary>
/// Gives each word a label, from left to right, by a linear model that sees the labels so far. It learns from its own
/// earlier choices, right or wrong, and with some features hidden at random, so that it leans on no single one.
/// </summary>
internal abstract class Stage(LabelSet labels)
{
    // One feature in this many is hidden.
    private const int Dropout = 8;

    public LabelSet Labels => labels;

    public Flat<sbyte> Table { get; set; }

    protected abstract Course Course { get; }

    public int[] Label(Sheet sheet) => Label(sheet, Table.Span);

    public int[] Label(Sheet sheet, ReadOnlySpan<sbyte> table)
    {
        int[] chosen = new int[sheet.Count];
        uint[] notes = Prepare(sheet);
        Span<uint> buffer = stackalloc uint[Features.Most];
        Span<short> scores =
            labels.Outputs <= 1024
                ? stackalloc short[Weights.Padded(labels.Outputs)]
                : new short[Weights.Padded(labels.Outputs)];
        for (int at = 0; at < chosen.Length; at++)
        {
            ReadOnlySpan<int> choices = Choices(sheet, chosen.AsSpan(0, at));
            if (choices.Length > 1)
            {
                Weights.Score(table, Describe(sheet, chosen.AsSpan(0, at), notes, new Features(buffer)), scores);
            }

            chosen[at] = choices.Length > 1 ? labels.Best(scores, choices).Label : choices[0];
        }

        return chosen;
    }

    /// <summary>Returns a table of weights. The stage itself is not changed, so several threads may learn with it.</summary>
    public sbyte[] Learn(
        IEnumerable<Lesson> material,
        SeededRandom random,
        CancellationToken cancellation,
        bool hasty = false
    )
    {
        (Lesson Lesson, uint[] Notes)[] lessons = [.. material.Select(lesson => (lesson, Prepare(lesson.Sheet)))];
        var perceptron = new Perceptron(
            lessons.Sum(pair => (long)pair.Lesson.Sheet.Count) * Course.BytesPerWord,
            labels.Outputs
        );
        int[] chosen = new int[lessons.Select(pair => pair.Lesson.Sheet.Count).DefaultIfEmpty().Max()];
        uint[] buffer = new uint[Features.Most];
        short[] scores = new short[Weights.Padded(labels.Outputs)];
        for (int epoch = 0; epoch < (hasty ? Course.Epochs / 2 : Course.Epochs); epoch++)
        {
            random.Shuffle(lessons.AsSpan());
            foreach (((Sheet sheet, int[][] right), uint[] notes) in lessons)
            {
                cancellation.ThrowIfCancellationRequested();
                for (int at = 0; at < sheet.Count; at++)
                {
                    ReadOnlySpan<int> choices = Choices(sheet, chosen.AsSpan(0, at));
                    chosen[at] =
                        choices.Length == 1
                            ? choices[0]
                            : Practise(
                                perceptron,
                                Thin(Describe(sheet, chosen.AsSpan(0, at), notes, new Features(buffer)), random),
                                scores,
                                choices,
                                right[at]
                            );
                }

                perceptron.Step();
            }
        }

        return perceptron.Finish();
    }

    /// <summary>The label so many words back, as a feature.</summary>
    protected static uint Back(ReadOnlySpan<int> before, int distance) =>
        before.Length < distance ? 0 : (uint)before[^distance] + 1;

    /// <summary>Whatever the stage works out once for a sentence.</summary>
    protected virtual uint[] Prepare(Sheet sheet) => [];

    /// <summary>The labels open to the word that comes after those <paramref name="before"/>. There is at least one.</summary>
    protected virtual ReadOnlySpan<int> Choices(Sheet sheet, ReadOnlySpan<int> before) => labels.All;

    /// <summary>Adds the features of the word that comes after those <paramref name="before"/>, and returns them.</summary>
    protected abstract Span<uint> Describe(Sheet sheet, ReadOnlySpan<int> before, uint[] notes, Features f);

    private static Span<uint> Thin(Span<uint> features, SeededRandom random)
    {
        for (int hidden = features.Length / Dropout; hidden > 0; hidden--)
        {
            features[random.Next(features.Length)] = features[^1];
            features = features[..^1];
        }

        return features;
    }

    private static void Move(
        Perceptron perceptron,
        ReadOnlySpan<uint> features,
        ReadOnlySpan<int> parts,
        ReadOnlySpan<int> shared,
        int change
    )
    {
        foreach (int part in parts)
        {
            if (!shared.Contains(part))
            {
                perceptron.Update(features, part, change);
            }
        }
    }

    private int Practise(
        Perceptron perceptron,
        ReadOnlySpan<uint> features,
        Span<short> scores,
        ReadOnlySpan<int> choices,
        ReadOnlySpan<int> right
    )
    {
        Weights.Score(perceptron.Table, features, scores);
        (int good, int goodScore) = labels.Best(scores, right);
        (int bad, int badScore) = labels.Best(scores, choices, except: right);
        if (good < 0 || !choices.Contains(good))
        {
            return labels.Best(scores, choices).Label;
        }

        if (bad >= 0 && goodScore <= badScore + Course.Margin)
        {
            Move(perceptron, features, labels.Parts[good], labels.Parts[bad], 1);
            Move(perceptron, features, labels.Parts[bad], labels.Parts[good], -1);
        }

        return bad < 0 || goodScore >= badScore ? good : bad;
    }
}
