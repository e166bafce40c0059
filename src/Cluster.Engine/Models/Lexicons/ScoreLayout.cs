using System.Runtime.InteropServices;

namespace Cluster.Engine.Models.Lexicons;

/// <summary>How many scores a phrase pair has, and the bytes of each: 4 for a float, or 2 for a count of 256ths.</summary>
internal readonly record struct ScoreLayout(int Count, int Bytes)
{
    public const float Steps = 256;

    /// <summary>For imported scores, which must add up as they did in the other engine.</summary>
    public static ScoreLayout Exact(int count) => new(count, sizeof(float));

    /// <summary>For our own estimates, whose uncertainty is far above the rounding.</summary>
    public static ScoreLayout Compact(int count) => new(count, sizeof(short));

    public void Write(List<byte> bytes, ReadOnlySpan<float> scores)
    {
        Span<short> steps = stackalloc short[Bytes == sizeof(short) ? scores.Length : 0];
        for (int i = 0; i < steps.Length; i++)
        {
            steps[i] = (short)Math.Clamp(MathF.Round(scores[i] * Steps), short.MinValue, short.MaxValue);
        }

        bytes.AddRange(Bytes == sizeof(short) ? MemoryMarshal.AsBytes(steps) : MemoryMarshal.AsBytes(scores));
    }
}
