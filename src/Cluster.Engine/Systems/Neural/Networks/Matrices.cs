using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Cluster.Engine.Systems.Neural.Networks;

/// <summary>
/// The arithmetic of networks, on row-major matrices. It always fuses a multiply with its add and always has eight lanes,
/// so it rounds alike on every processor. Lengths are multiples of 16.
/// </summary>
internal static unsafe class Matrices
{
    public const int RowsAtOnce = 4;

    // So many rows of a 16-column strip stay in the first cache.
    private const int Depth = 128;

    /// <summary>
    /// Sets <paramref name="product"/> to left × right. An element of the left matrix is at row × <paramref name="rowStep"/>
    /// + column × <paramref name="columnStep"/>, so it may be read transposed.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(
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
        float* strip = stackalloc float[Depth * 16];
        for (int from = 0; from < inner; from += Depth)
        {
            int depth = Math.Min(Depth, inner - from);
            for (int column = 0; column < columns; column += 16)
            {
                for (int k = 0; k < depth; k++)
                {
                    Vector256.Load(right + ((from + k) * columns) + column).Store(strip + (16 * k));
                    Vector256.Load(right + ((from + k) * columns) + column + 8).Store(strip + (16 * k) + 8);
                }

                for (int row = 0; row < rows; row += RowsAtOnce)
                {
                    AddTile(
                        product + (row * columns) + column,
                        columns,
                        left + (row * rowStep) + (from * columnStep),
                        rowStep,
                        columnStep,
                        strip,
                        depth
                    );
                }
            }
        }
    }

    /// <summary>Sets <paramref name="product"/> to row × right, whose columns are a multiple of 64.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void MultiplyRow(float* product, float* row, float* right, int inner, int columns)
    {
        for (int column = 0; column < columns; column += 64, product += 64)
        {
            Vector256<float> a = default,
                b = default,
                c = default,
                d = default,
                e = default,
                f = default,
                g = default,
                h = default;
            float* strip = right + column;
            for (int k = 0; k < inner; k++, strip += columns)
            {
                var factor = Vector256.Create(row[k]);
                a = Vector256.FusedMultiplyAdd(factor, Vector256.Load(strip), a);
                b = Vector256.FusedMultiplyAdd(factor, Vector256.Load(strip + 8), b);
                c = Vector256.FusedMultiplyAdd(factor, Vector256.Load(strip + 16), c);
                d = Vector256.FusedMultiplyAdd(factor, Vector256.Load(strip + 24), d);
                e = Vector256.FusedMultiplyAdd(factor, Vector256.Load(strip + 32), e);
                f = Vector256.FusedMultiplyAdd(factor, Vector256.Load(strip + 40), f);
                g = Vector256.FusedMultiplyAdd(factor, Vector256.Load(strip + 48), g);
                h = Vector256.FusedMultiplyAdd(factor, Vector256.Load(strip + 56), h);
            }

            a.Store(product);
            b.Store(product + 8);
            c.Store(product + 16);
            d.Store(product + 24);
            e.Store(product + 32);
            f.Store(product + 40);
            g.Store(product + 48);
            h.Store(product + 56);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Transpose(float* result, float* matrix, int rows, int columns)
    {
        for (int first = 0; first < rows; first += 16)
        {
            for (int column = 0; column < columns; column++)
            {
                float* from = matrix + (first * columns) + column,
                    to = result + (column * rows) + first;
                for (int row = 0; row < 16; row++, from += columns)
                {
                    to[row] = *from;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Dot(float* a, float* b, int length)
    {
        Vector256<float> even = default,
            odd = default;
        for (int i = 0; i < length; i += 16)
        {
            even = Vector256.FusedMultiplyAdd(Vector256.Load(a + i), Vector256.Load(b + i), even);
            odd = Vector256.FusedMultiplyAdd(Vector256.Load(a + i + 8), Vector256.Load(b + i + 8), odd);
        }

        Vector128<float> sum = (even + odd).GetLower() + (even + odd).GetUpper();
        return sum[0] + sum[1] + (sum[2] + sum[3]);
    }

    /// <summary>Sets <paramref name="result"/> to <paramref name="start"/> + factor × values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(float* result, float* start, float factor, float* values, int length)
    {
        var scale = Vector256.Create(factor);
        for (int i = 0; i < length; i += 8)
        {
            Vector256.FusedMultiplyAdd(scale, Vector256.Load(values + i), Vector256.Load(start + i)).Store(result + i);
        }
    }

    /// <summary>Multiplies each value by its own factor, if there are any.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(float* values, float* factors, int length)
    {
        for (int i = 0; factors is not null && i < length; i += 8)
        {
            (Vector256.Load(values + i) * Vector256.Load(factors + i)).Store(values + i);
        }
    }

    /// <summary>Clears each value whose gate is not positive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Gate(float* values, float* gates, int length)
    {
        for (int i = 0; i < length; i += 8)
        {
            (
                Vector256.Load(values + i) & Vector256.GreaterThan(Vector256.Load(gates + i), Vector256<float>.Zero)
            ).Store(values + i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void AddTile(
        float* tile,
        nint stride,
        float* left,
        nint rowStep,
        nint columnStep,
        float* strip,
        int depth
    )
    {
        Vector256<float> a0 = default,
            a1 = default,
            b0 = default,
            b1 = default,
            c0 = default,
            c1 = default,
            d0 = default,
            d1 = default;
        nint third = 2 * rowStep,
            fourth = 3 * rowStep;
        for (float* end = strip + (16 * depth); strip < end; strip += 16, left += columnStep)
        {
            Vector256<float> low = Vector256.Load(strip),
                high = Vector256.Load(strip + 8),
                factor = Vector256.Create(*left);
            a0 = Vector256.FusedMultiplyAdd(factor, low, a0);
            a1 = Vector256.FusedMultiplyAdd(factor, high, a1);
            factor = Vector256.Create(left[rowStep]);
            b0 = Vector256.FusedMultiplyAdd(factor, low, b0);
            b1 = Vector256.FusedMultiplyAdd(factor, high, b1);
            factor = Vector256.Create(left[third]);
            c0 = Vector256.FusedMultiplyAdd(factor, low, c0);
            c1 = Vector256.FusedMultiplyAdd(factor, high, c1);
            factor = Vector256.Create(left[fourth]);
            d0 = Vector256.FusedMultiplyAdd(factor, low, d0);
            d1 = Vector256.FusedMultiplyAdd(factor, high, d1);
        }

        AddRow(tile, a0, a1);
        AddRow(tile + stride, b0, b1);
        AddRow(tile + (2 * stride), c0, c1);
        AddRow(tile + (3 * stride), d0, d1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddRow(float* row, Vector256<float> low, Vector256<float> high)
    {
        (Vector256.Load(row) + low).Store(row);
        (Vector256.Load(row + 8) + high).Store(row + 8);
    }
}
