using System.Runtime.CompilerServices;
using static Cluster.Engine.Systems.Neural.Networks.NetworkLayout;

namespace Cluster.Engine.Systems.Neural.Networks;

/// <summary>
/// Updates each row of embeddings as soon as its gradient arrives, by AdaGrad (Duchi, Hazan and Singer, 2011). A step
/// is divided by the root of the sum of the row's squared gradients so far, so rare words take larger steps than common
/// ones. That sum is one number for a whole row.
/// </summary>
/// <param name="embeddings">The rows to update.</param>
/// <param name="squareSums">
/// Each row's sum. It comes from <see cref="NewSquareSums"/>, and lasts through training.
/// </param>
/// <param name="rate">The learning rate for one batch.</param>
internal readonly unsafe struct AdaGrad(float* embeddings, float[] squareSums, float rate) : IEmbeddingGradients
{
    // Each sum starts here, which damps a row's first steps.
    private const float InitialSquareSum = 1f;

    // The gradients that reach the input are small beside that start, so they are multiplied by this.
    private const float InputGain = 4f;

    public static float[] NewSquareSums(int rows)
    {
        float[] sums = new float[rows];
        Array.Fill(sums, InitialSquareSum);
        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddOutputRow(int row, float factor, float* vector, float meanSquare) =>
        Update(row, factor, vector, meanSquare);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddInputRow(int row, float* gradient, float meanSquare) => Update(row, InputGain, gradient, meanSquare);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Update(int row, float factor, float* vector, float meanSquare)
    {
        ref float squareSum = ref squareSums[row];
        squareSum += factor * factor * meanSquare;
        float step = -rate * factor / MathF.Sqrt(squareSum);
        Matrices.AddScaled(embeddings + ((nint)row * EmbeddingSize), step, vector, EmbeddingSize);
    }
}
