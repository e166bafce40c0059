using System.Runtime.CompilerServices;
using static Cluster.Engine.Systems.Neural.Networks.NetworkLayout;

namespace Cluster.Engine.Systems.Neural.Networks;

/// <summary>A softmax over a few answers, each of which is a prior and a sum of embeddings. One thread owns it.</summary>
internal sealed unsafe class Question
{
    public const int MostRows = 3;

    private readonly int[] _rows = new int[Choices.Most * MostRows];
    private readonly float[] _weights = new float[Choices.Most];
    private float _total;

    public int Count { get; private set; }

    /// <summary>The index of the right answer.</summary>
    public int Right { get; private set; }

    /// <summary>The embeddings of an answer. Those that it lacks are negative.</summary>
    public ReadOnlySpan<int> RowsOf(int answer) => _rows.AsSpan(answer * MostRows, MostRows);

    public float Probability(int answer) => _weights[answer] / _total;

    /// <summary>Asks for a step's word. In training the step is taken out of the counts, so that they are as new text will find them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AskWord(in Step step, ReadOnlySpan<Choice> choices, NetworkLayout layout, bool training)
    {
        (Count, Right) = (0, -1);
        foreach (Choice choice in choices[..^1])
        {
            bool right = choice.Word.Id == step.Word.Id;
            float count = right && training ? choice.Count - 1 : choice.Count;
            if (count > 0)
            {
                Right = right ? Count : Right;
                Add(count, layout.RowsOf(choice.Word, given: false, answer: true), -1);
            }
        }

        Right = Right < 0 ? Count : Right;
        Add(choices[^1].Count, (OtherRow, -1), -1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AskJump(in Step step, NetworkLayout layout)
    {
        (Count, Right) = (0, step.JumpOut);
        for (int jump = 0, place = -1; jump < Step.Jumps; jump++, place++)
        {
            bool inWindow = place is >= 0 and < Step.Width;
            Add(
                1,
                inWindow ? layout.RowsOf(step.Window[place], given: true, answer: true) : (-1, -1),
                JumpRow(jump, inWindow && ((step.Covered >> place) & 1) != 0)
            );
        }
    }

    /// <summary>Returns the log probability of the right answer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float Answer(float* query, float* embeddings)
    {
        // An answer is never more than this far below the best, so no probability is zero.
        const float Lowest = -40;
        Span<float> scores = stackalloc float[Choices.Most];
        float best = float.NegativeInfinity;
        for (int answer = 0; answer < Count; answer++)
        {
            foreach (int row in RowsOf(answer))
            {
                scores[answer] += row < 0 ? 0 : Matrices.Dot(query, embeddings + ((nint)row * Embedding), Embedding);
            }

            best = float.MaxNative(best, scores[answer]);
        }

        _total = 0;
        for (int answer = 0; answer < Count; answer++)
        {
            _total += _weights[answer] *= MathF.Exp(float.MaxNative(Lowest, scores[answer] - best));
        }

        return MathF.Log(Probability(Right));
    }

    private void Add(float prior, (int First, int Second) rows, int third)
    {
        (_rows[Count * MostRows], _rows[(Count * MostRows) + 1], _rows[(Count * MostRows) + 2]) = (
            rows.First,
            rows.Second,
            third
        );
        _weights[Count++] = prior;
    }
}
