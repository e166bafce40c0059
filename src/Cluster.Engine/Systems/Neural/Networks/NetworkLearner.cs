using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Cluster.Engine.Primitives;
using static Cluster.Engine.Systems.Neural.Networks.NetworkLayout;

namespace Cluster.Engine.Systems.Neural.Networks;

/// <summary>Learns one <see cref="Network"/> on one thread: its matrices by Adam, and each row of embeddings by AdaGrad.</summary>
internal sealed unsafe class NetworkLearner
{
    // The rates and the dropout were chosen on held-out pairs.
    private const float MatrixRate = 0.001f;
    private const float RowRate = 0.08f;
    private const float RowDamping = 1f;
    private const float Spread = 0.2f;
    private const float InputGain = 4f;
    private const float Dropout = 0.2f;
    private const int DropoutShifts = 1 << 14;

    // An answer whose probability is this near to right is not moved.
    private const float Negligible = 0.002f;
    private const int Batch = Network.Batch;

    private readonly Network _network;
    private readonly SeededRandom _random;
    private readonly float[] _squares;

    // Each batch reads these from a random place.
    private readonly float[] _dropout = Allocate((Batch * (Inputs + Hidden)) + DropoutShifts);
    private readonly float[] _gradient = Allocate(Dense),
        _mean = Allocate(Dense),
        _variance = Allocate(Dense),
        _transposed = Allocate(SecondMatrix);
    private readonly float[] _outputErrors = Allocate(Batch * Outputs),
        _middleErrors = Allocate(Batch * Hidden),
        _inputErrors = Allocate(Batch * Inputs);
    private float _rowRate;

    // The share of Adam's variance that no batch has filled yet.
    private float _unseen = 1;

    /// <summary>The choices must stay where they are while it learns.</summary>
    public NetworkLearner(NetworkLayout layout, int* choiceStarts, Choice* choices, SeededRandom random)
    {
        Weights = Allocate(layout.Length);
        for (int i = 0; i < Weights.Length; i++)
        {
            float range =
                i < SecondMatrix ? MathF.Sqrt(6f / Inputs)
                : i < Dense ? MathF.Sqrt(1f / Hidden)
                : Spread;
            Weights[i] = range * (float)((2 * random.NextDouble()) - 1);
        }

        foreach (ref float factor in _dropout.AsSpan())
        {
            factor = random.NextDouble() < Dropout ? 0 : 1 / (1 - Dropout);
        }

        _random = random;
        _network = new Network(layout, Network.Pinned(Weights), choiceStarts, choices);
        _squares = new float[layout.Rows];
        Array.Fill(_squares, RowDamping);
    }

    public float[] Weights { get; }

    /// <summary>Learns from one full batch. The <paramref name="pace"/> should fall from 1 to 0 over the whole of training.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Learn(ReadOnlySpan<Step> steps, float pace)
    {
        float* weights = Network.Pinned(Weights),
            gradient = Network.Pinned(_gradient),
            transposed = Network.Pinned(_transposed);
        float* outputErrors = Network.Pinned(_outputErrors),
            middleErrors = Network.Pinned(_middleErrors),
            inputErrors = Network.Pinned(_inputErrors);
        _rowRate = RowRate * pace;
        float* dropout = Network.Pinned(_dropout) + _random.Next(DropoutShifts);
        _network.Forward(steps, dropout);
        Array.Clear(_outputErrors);
        for (int index = 0, word = 0, jump = Embedding; index < Batch; index++, word += Outputs, jump += Outputs)
        {
            _network.AnswerWord(steps[index], index, training: true);
            Correct(_network.Output + word, outputErrors + word);
            _network.AnswerJump(steps[index], index);
            Correct(_network.Output + jump, outputErrors + jump);
            Nudge(SteeringRow(steps[index].Word), 1, outputErrors + jump, MeanSquare(outputErrors + jump));
        }

        Matrices.Multiply(gradient + SecondMatrix, _network.Middle, 1, Hidden, outputErrors, Hidden, Batch, Outputs);
        Matrices.Transpose(transposed, weights + SecondMatrix, Hidden, Outputs);
        Matrices.Multiply(middleErrors, outputErrors, Outputs, 1, transposed, Batch, Outputs, Hidden);
        Matrices.Gate(middleErrors, _network.Middle, Batch * Hidden);
        Matrices.Multiply(gradient, _network.Input, 1, Inputs, middleErrors, Inputs, Batch, Hidden);
        Matrices.Transpose(transposed, weights, Inputs, Hidden);
        Matrices.Multiply(inputErrors, middleErrors, Hidden, 1, transposed, Batch, Hidden, Inputs);
        Matrices.Scale(inputErrors, dropout, Batch * Inputs);
        for (int index = 0; index < Batch; index++)
        {
            for (int slot = 0; slot < Slots; slot++)
            {
                float* error = inputErrors + (index * Inputs) + (slot * Embedding);
                ((int word, int ending), float square) = (
                    _network.Layout.InputRows(steps[index], slot),
                    MeanSquare(error)
                );
                Nudge(word, InputGain, error, square);
                Nudge(ending, InputGain, error, square);
            }
        }

        Adam(weights, gradient, MatrixRate * pace);
    }

    private static float[] Allocate(int length) => GC.AllocateArray<float>(length, pinned: true);

    private static float MeanSquare(float* row) => Matrices.Dot(row, row, Embedding) / Embedding;

    /// <summary>Moves the answers of the last question, and adds up the error of its query.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Correct(float* query, float* error)
    {
        (Question question, float square) = (_network.Question, MeanSquare(query));
        for (int answer = 0; answer < question.Count; answer++)
        {
            float excess = question.Probability(answer) - (answer == question.Right ? 1 : 0);
            foreach (int row in Math.Abs(excess) < Negligible ? [] : question.RowsOf(answer))
            {
                if (row >= 0)
                {
                    Matrices.Add(error, error, excess, _network.Row(row), Embedding);
                    Nudge(row, excess, query, square);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Nudge(int row, float factor, float* direction, float meanSquare)
    {
        float* weights = _network.Row(row);
        Matrices.Add(
            weights,
            weights,
            -_rowRate * factor / MathF.Sqrt(_squares[row] += factor * factor * meanSquare),
            direction,
            Embedding
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Adam(float* weights, float* gradient, float rate)
    {
        // Keeps the averages of a weight that is never used from shrinking into slow, subnormal numbers.
        var floor = Vector256.Create(1e-10f);
        float* means = Network.Pinned(_mean),
            variances = Network.Pinned(_variance);
        rate *= MathF.Sqrt(1 - (_unseen = _unseen < 1e-6f ? 0 : _unseen * 0.995f));
        for (int i = 0; i < Dense; i += 8)
        {
            Vector256<float> slope = Vector256.Load(gradient + i) + floor;
            Vector256<float> mean = (0.9f * Vector256.Load(means + i)) + (0.1f * slope),
                variance = (0.995f * Vector256.Load(variances + i)) + (0.005f * slope * slope) + floor;
            mean.Store(means + i);
            variance.Store(variances + i);
            (Vector256.Load(weights + i) - (rate * mean / Vector256.Sqrt(variance))).Store(weights + i);
        }
    }
}
