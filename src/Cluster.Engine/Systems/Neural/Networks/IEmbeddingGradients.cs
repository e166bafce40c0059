namespace Cluster.Engine.Systems.Neural.Networks;

/// <summary>
/// Receives the gradients of embeddings from <see cref="Backpropagation"/>, one use of one row at a time. A batch uses
/// few of the rows, so their gradients are never gathered into an array. Each vector has the size of an embedding, and
/// comes with the mean of its squares, because several rows share it.
/// </summary>
internal unsafe interface IEmbeddingGradients
{
    /// <summary>Takes the gradient <paramref name="factor"/> × vector, for a row of a candidate or a query.</summary>
    void AddOutputRow(int row, float factor, float* vector, float meanSquare);

    /// <summary>Takes the gradient for a row of one of the input words.</summary>
    void AddInputRow(int row, float* gradient, float meanSquare);
}
