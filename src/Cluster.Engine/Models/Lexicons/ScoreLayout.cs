using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Cluster.Engine.Models.Lexicons;

/// <summary>How a phrase table stores the scores of a pair.</summary>
/// <param name="Count">How many scores a pair has.</param>
/// <param name="Bytes">The size of each: 4 for a float, or 2 for a fixed-point number that counts 256ths.</param>
internal readonly record struct ScoreLayout(int Count, int Bytes)
{
    private const float StepsPerUnit = 256;

    private bool IsExact => Bytes == sizeof(float);

    /// <summary>Floats, such as imported scores need, which must add up as they did in the other engine.</summary>
    public static ScoreLayout Exact(int count) => new(count, sizeof(float));

    /// <summary>Fixed-point numbers, for our own estimates, whose uncertainty is far above the rounding.</summary>
    public static ScoreLayout Compact(int count) => new(count, sizeof(short));

    /// <summary>Reads one of the scores that <see cref="Write"/> put at an address.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public unsafe float Read(byte* scores, int index) =>
        IsExact ? ((float*)scores)[index] : ((short*)scores)[index] * (1 / StepsPerUnit);

    public void Write(List<byte> bytes, ReadOnlySpan<float> scores)
    {
        if (IsExact)
        {
            bytes.AddRange(MemoryMarshal.AsBytes(scores));
            return;
        }

        Span<short> steps = stackalloc short[scores.Length];
        for (int i = 0; i < steps.Length; i++)
        {
            steps[i] = (short)Math.Clamp(MathF.Round(scores[i] * StepsPerUnit), short.MinValue, short.MaxValue);
        }

        bytes.AddRange(MemoryMarshal.AsBytes(steps));
    }
}
