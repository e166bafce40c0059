using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Cluster.Engine.Systems.Neural.Networks;

/// <summary>
/// The arithmetic of networks, on vectors and row-major matrices. It always fuses a multiply with its add and always
/// has eight lanes, so it rounds alike on every processor. Lengths and numbers of columns are multiples of 16.
/// </summary>
internal static unsafe class Matrices
{
    /// <summary>The number of floats in one vector register.</summary>
    public const int Lanes = 8;

    /// <summary>
    /// A product is made in tiles of this many rows, so its number of rows must be a multiple of this.
    /// </summary>
    public const int TileRows = 4;

    // A tile is two registers wide, so that all its sums stay in registers.
    private const int TileColumns = 2 * Lanes;

    // So many rows of a strip of the right matrix, one tile wide, stay in the first-level cache.
    private const int StripRows = 128;

    /// <summary>
    /// Sets a product of rows × columns to left × right, where left has <paramref name="inner"/> columns.
    /// </summary>
    public static void Multiply(float* product, float* left, float* right, int rows, int inner, int columns) =>
        MultiplyStrided(product, left, rowStep: inner, columnStep: 1, right, rows, inner, columns);

    /// <summary>The same with the transpose of left, which is stored with <paramref name="inner"/> rows.</summary>
    public static void MultiplyTransposed(
        float* product,
        float* left,
        float* right,
        int rows,
        int inner,
        int columns
    ) => MultiplyStrided(product, left, rowStep: 1, columnStep: rows, right, rows, inner, columns);

    /// <summary>Sets <paramref name="product"/> to row × right, whose number of columns is a multiple of 64.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void MultiplyRow(float* product, float* row, float* right, int inner, int columns)
    {
        // Eight independent sums hide the latency of each multiply-add.
        const int BlockColumns = 8 * Lanes;
        for (int column = 0; column < columns; column += BlockColumns)
        {
            Vector256<float> sum0 = default;
            Vector256<float> sum1 = default;
            Vector256<float> sum2 = default;
            Vector256<float> sum3 = default;
            Vector256<float> sum4 = default;
            Vector256<float> sum5 = default;
            Vector256<float> sum6 = default;
            Vector256<float> sum7 = default;
            float* block = right + column;
            for (int k = 0; k < inner; k++)
            {
                var factor = Vector256.Create(row[k]);
                sum0 = Vector256.FusedMultiplyAdd(factor, Vector256.Load(block), sum0);
                sum1 = Vector256.FusedMultiplyAdd(factor, Vector256.Load(block + Lanes), sum1);
                sum2 = Vector256.FusedMultiplyAdd(factor, Vector256.Load(block + (2 * Lanes)), sum2);
                sum3 = Vector256.FusedMultiplyAdd(factor, Vector256.Load(block + (3 * Lanes)), sum3);
                sum4 = Vector256.FusedMultiplyAdd(factor, Vector256.Load(block + (4 * Lanes)), sum4);
                sum5 = Vector256.FusedMultiplyAdd(factor, Vector256.Load(block + (5 * Lanes)), sum5);
                sum6 = Vector256.FusedMultiplyAdd(factor, Vector256.Load(block + (6 * Lanes)), sum6);
                sum7 = Vector256.FusedMultiplyAdd(factor, Vector256.Load(block + (7 * Lanes)), sum7);
                block += columns;
            }

            float* result = product + column;
            sum0.Store(result);
            sum1.Store(result + Lanes);
            sum2.Store(result + (2 * Lanes));
            sum3.Store(result + (3 * Lanes));
            sum4.Store(result + (4 * Lanes));
            sum5.Store(result + (5 * Lanes));
            sum6.Store(result + (6 * Lanes));
            sum7.Store(result + (7 * Lanes));
        }
    }

    /// <summary>Transposes a matrix whose number of rows is a multiple of 16.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Transpose(float* result, float* matrix, int rows, int columns)
    {
        // So many rows at a time fill one cache line of the result.
        const int BlockRows = 16;
        for (int firstRow = 0; firstRow < rows; firstRow += BlockRows)
        {
            for (int column = 0; column < columns; column++)
            {
                float* from = matrix + (firstRow * columns) + column;
                float* to = result + (column * rows) + firstRow;
                for (int row = 0; row < BlockRows; row++)
                {
                    to[row] = *from;
                    from += columns;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Dot(float* a, float* b, int length)
    {
        Vector256<float> even = default;
        Vector256<float> odd = default;
        for (int i = 0; i < length; i += 2 * Lanes)
        {
            even = Vector256.FusedMultiplyAdd(Vector256.Load(a + i), Vector256.Load(b + i), even);
            odd = Vector256.FusedMultiplyAdd(Vector256.Load(a + i + Lanes), Vector256.Load(b + i + Lanes), odd);
        }

        // The lanes are summed in a stated order, which a library's sum would not promise.
        Vector256<float> eight = even + odd;
        Vector128<float> four = eight.GetLower() + eight.GetUpper();
        return four[0] + four[1] + (four[2] + four[3]);
    }

    /// <summary>Sets <paramref name="result"/> to a + b. It may be one of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(float* result, float* a, float* b, int length)
    {
        for (int i = 0; i < length; i += Lanes)
        {
            (Vector256.Load(a + i) + Vector256.Load(b + i)).Store(result + i);
        }
    }

    /// <summary>Adds factor × values to <paramref name="sums"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(float* sums, float factor, float* values, int length)
    {
        var scale = Vector256.Create(factor);
        for (int i = 0; i < length; i += Lanes)
        {
            Vector256.FusedMultiplyAdd(scale, Vector256.Load(values + i), Vector256.Load(sums + i)).Store(sums + i);
        }
    }

    /// <summary>
    /// Multiplies each value by its own factor of a <see cref="DropoutMask"/>, unless those are null.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ApplyDropout(float* values, float* factors, int length)
    {
        if (factors is null)
        {
            return;
        }

        for (int i = 0; i < length; i += Lanes)
        {
            (Vector256.Load(values + i) * Vector256.Load(factors + i)).Store(values + i);
        }
    }

    /// <summary>Applies the rectified linear unit in place: negative values become 0.</summary>
    public static void Relu(float* values, int length) => ClearWhereNotPositive(values, values, length);

    /// <summary>Takes a gradient back through a ReLU, which passes it only where its output was positive.</summary>
    public static void ReluGradient(float* gradient, float* outputs, int length) =>
        ClearWhereNotPositive(gradient, outputs, length);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ClearWhereNotPositive(float* values, float* tested, int length)
    {
        for (int i = 0; i < length; i += Lanes)
        {
            Vector256<float> isPositive = Vector256.GreaterThan(Vector256.Load(tested + i), Vector256<float>.Zero);
            (Vector256.Load(values + i) & isPositive).Store(values + i);
        }
    }

    /// <summary>
    /// A blocked product, in which an element of the left matrix is at row × <paramref name="rowStep"/> + column ×
    /// <paramref name="columnStep"/>. Each strip of the right matrix is copied to one place, and then serves all rows.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MultiplyStrided(
        float* product,
        float* left,
        int rowStep,
        int columnStep,
        float* right,
        int rows,
        int inner,
        int columns
    )
    {
        new Span<float>(product, rows * columns).Clear();
        float* strip = stackalloc float[StripRows * TileColumns];
        for (int firstInner = 0; firstInner < inner; firstInner += StripRows)
        {
            int stripRows = Math.Min(StripRows, inner - firstInner);
            for (int column = 0; column < columns; column += TileColumns)
            {
                CopyStrip(strip, right + (firstInner * columns) + column, columns, stripRows);
                for (int row = 0; row < rows; row += TileRows)
                {
                    float* tile = product + (row * columns) + column;
                    float* leftCorner = left + (row * rowStep) + (firstInner * columnStep);
                    AddToTile(tile, columns, leftCorner, rowStep, columnStep, strip, stripRows);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CopyStrip(float* strip, float* corner, int columns, int stripRows)
    {
        for (int row = 0; row < stripRows; row++)
        {
            float* from = corner + (row * columns);
            float* to = strip + (row * TileColumns);
            Vector256.Load(from).Store(to);
            Vector256.Load(from + Lanes).Store(to + Lanes);
        }
    }

    /// <summary>
    /// Adds four rows of the left matrix times a strip to one tile of the product. It is not inlined, so that it has
    /// all the registers to itself.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void AddToTile(
        float* tile,
        nint productColumns,
        float* left,
        nint rowStep,
        nint columnStep,
        float* strip,
        int stripRows
    )
    {
        // Each of the tile's four rows has a sum for its low columns and one for its high columns.
        Vector256<float> low0 = default;
        Vector256<float> high0 = default;
        Vector256<float> low1 = default;
        Vector256<float> high1 = default;
        Vector256<float> low2 = default;
        Vector256<float> high2 = default;
        Vector256<float> low3 = default;
        Vector256<float> high3 = default;
        nint twoRows = 2 * rowStep;
        nint threeRows = 3 * rowStep;
        float* stripEnd = strip + (TileColumns * stripRows);
        while (strip < stripEnd)
        {
            Vector256<float> stripLow = Vector256.Load(strip);
            Vector256<float> stripHigh = Vector256.Load(strip + Lanes);
            var factor0 = Vector256.Create(left[0]);
            low0 = Vector256.FusedMultiplyAdd(factor0, stripLow, low0);
            high0 = Vector256.FusedMultiplyAdd(factor0, stripHigh, high0);
            var factor1 = Vector256.Create(left[rowStep]);
            low1 = Vector256.FusedMultiplyAdd(factor1, stripLow, low1);
            high1 = Vector256.FusedMultiplyAdd(factor1, stripHigh, high1);
            var factor2 = Vector256.Create(left[twoRows]);
            low2 = Vector256.FusedMultiplyAdd(factor2, stripLow, low2);
            high2 = Vector256.FusedMultiplyAdd(factor2, stripHigh, high2);
            var factor3 = Vector256.Create(left[threeRows]);
            low3 = Vector256.FusedMultiplyAdd(factor3, stripLow, low3);
            high3 = Vector256.FusedMultiplyAdd(factor3, stripHigh, high3);
            strip += TileColumns;
            left += columnStep;
        }

        AddToTileRow(tile, low0, high0);
        AddToTileRow(tile + productColumns, low1, high1);
        AddToTileRow(tile + (2 * productColumns), low2, high2);
        AddToTileRow(tile + (3 * productColumns), low3, high3);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddToTileRow(float* row, Vector256<float> low, Vector256<float> high)
    {
        (Vector256.Load(row) + low).Store(row);
        (Vector256.Load(row + Lanes) + high).Store(row + Lanes);
    }
}
