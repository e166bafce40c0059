namespace Cluster.Engine.Primitives;

/// <summary>
/// The SplitMix64 generator. <see cref="Random"/> does not promise the same sequence in every version of .NET,
/// and a seed must give the same bytes on every node.
/// </summary>
internal sealed class SeededRandom(ulong seed)
{
    public const int DefaultSeed = 1;

    // The generator's step: 2^64 divided by the golden ratio.
    private const ulong GoldenGamma = 0x9E3779B97F4A7C15;
    private const int DoubleMantissaBits = 53;

    private ulong _state = seed;

    /// <summary>An independent sequence for one numbered task of a seeded run.</summary>
    public static SeededRandom For(long seed, long task) => new(Mix(Mix((ulong)seed) + (ulong)task));

    /// <summary>Scrambles a number so that every bit of the result depends on every bit of it.</summary>
    public static ulong Mix(ulong x)
    {
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }

    public ulong NextBits()
    {
        _state += GoldenGamma;
        return Mix(_state);
    }

    /// <summary>Uniform in [0, <paramref name="limit"/>).</summary>
    public int Next(int limit) => (int)Math.BigMul(NextBits(), (ulong)limit, out _);

    /// <summary>Uniform in [0, 1).</summary>
    public double NextDouble() => (NextBits() >> (64 - DoubleMantissaBits)) * (1.0 / (1UL << DoubleMantissaBits));

    public void Shuffle<T>(Span<T> items)
    {
        for (int i = items.Length - 1; i > 0; i--)
        {
            int j = Next(i + 1);
            (items[i], items[j]) = (items[j], items[i]);
        }
    }
}
