using System.Runtime.CompilerServices;
using Cluster.Engine.Models;
using static Cluster.Engine.Systems.Neural.Networks.NetworkLayout;

namespace Cluster.Engine.Systems.Neural.Networks;

/// <summary>
/// A feed-forward joint model of translation (Devlin et al., 2014) with one hidden layer, which runs a batch of
/// <see cref="Step"/>s at a time. It points into weights and <see cref="Choices"/> that must outlive it. One thread owns it.
/// </summary>
internal sealed unsafe class Network(NetworkLayout layout, float* weights, int* choiceStarts, Choice* choices)
{
    public const int Batch = 128;

    private readonly float[] _layers = GC.AllocateArray<float>(Batch * (Inputs + Hidden + Outputs), pinned: true);
    private FirstLayer? _firstLayer;

    public NetworkLayout Layout => layout;

    public float* Embeddings => weights + Dense;

    public float* Input => Pinned(_layers);

    public float* Middle => Input + (Batch * Inputs);

    public float* Output => Middle + (Batch * Hidden);

    /// <summary>The last question that was answered.</summary>
    public Question Question { get; } = new();

    /// <summary>The address of an array that was allocated as pinned.</summary>
    public static float* Pinned(float[] array) => (float*)Unsafe.AsPointer(ref array[0]);

    public float* Row(int row) => Embeddings + ((nint)row * Embedding);

    /// <summary>The log probabilities of each step's word and of its jump. The weights must not change from the first call on.</summary>
    public void Score(ReadOnlySpan<Step> steps, Span<(float Word, float Jump)> scores)
    {
        _firstLayer ??= new FirstLayer(layout, weights);
        for (int first = 0; first < steps.Length; first += Batch)
        {
            ReadOnlySpan<Step> batch = steps[first..Math.Min(steps.Length, first + Batch)];
            for (int index = 0; index < batch.Length; index++)
            {
                _firstLayer.Sum(batch[index], Middle + (index * Hidden));
            }

            Finish(RowsFor(batch.Length), dropout: null);
            for (int index = 0; index < batch.Length; index++)
            {
                scores[first + index] = (
                    AnswerWord(batch[index], index, training: false),
                    AnswerJump(batch[index], index)
                );
            }
        }
    }

    /// <summary>In training, each value of the two lower layers is multiplied by its <paramref name="dropout"/> factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(ReadOnlySpan<Step> steps, float* dropout = null)
    {
        float* input = Input;
        foreach (ref readonly Step step in steps)
        {
            for (int slot = 0; slot < Slots; slot++)
            {
                (int word, int ending) = layout.InputRows(step, slot);
                Matrices.Add(input + (slot * Embedding), Row(word), 1, Row(ending), Embedding);
            }

            var flags = new Span<float>(input + Flags, Inputs - Flags);
            flags.Clear();
            for (int place = 0; place < Step.Width; place++)
            {
                flags[place] = (step.Covered >> place) & 1;
            }

            flags[Step.Width + step.JumpIn] = flags[^1] = 1;
            input += Inputs;
        }

        int rows = RowsFor(steps.Length);
        Matrices.Scale(Input, dropout, rows * Inputs);
        Matrices.Multiply(Middle, Input, Inputs, 1, weights, rows, Inputs, Hidden);
        Finish(rows, dropout is null ? null : dropout + (Batch * Inputs));
    }

    public float AnswerWord(in Step step, int index, bool training)
    {
        int given = step.Word.Id == Vocabulary.SentenceStart ? Vocabulary.Unknown : step.Window[Step.Reach].Id;
        var list = new ReadOnlySpan<Choice>(
            choices + choiceStarts[given],
            choiceStarts[given + 1] - choiceStarts[given]
        );
        Question.AskWord(step, list, layout, training);
        float logProb = Question.Answer(Output + (index * Outputs), Embeddings);
        return Question.Right < Question.Count - 1 ? logProb : logProb - MathF.Log(1 + list[^1].Word.Id);
    }

    /// <summary>Call it once for a step, because it adds to the step's output.</summary>
    public float AnswerJump(in Step step, int index)
    {
        float* query = Output + (index * Outputs) + Embedding;
        Matrices.Add(query, query, 1, Row(SteeringRow(step.Word)), Embedding);
        Question.AskJump(step, layout);
        return Question.Answer(query, Embeddings);
    }

    // Rows past the last step hold an earlier batch's values, and their results are not read.
    private static int RowsFor(int steps) =>
        (steps + Matrices.RowsAtOnce - 1) / Matrices.RowsAtOnce * Matrices.RowsAtOnce;

    /// <summary>From the hidden layer's inputs to the outputs.</summary>
    private void Finish(int rows, float* dropout)
    {
        Matrices.Gate(Middle, Middle, rows * Hidden);
        Matrices.Scale(Middle, dropout, rows * Hidden);
        Matrices.Multiply(Output, Middle, Hidden, 1, weights + SecondMatrix, rows, Hidden, Outputs);
    }
}
