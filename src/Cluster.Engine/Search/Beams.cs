namespace Cluster.Engine.Search;

/// <summary>What a beam means beyond a count of hypotheses, in every system.</summary>
internal static class Beams
{
    /// <summary>From this beam up, margins are infinite and only the number of hypotheses prunes.</summary>
    public const int Thorough = 1000;

    /// <summary>What margins grow with. It is close to log2(beam), in arithmetic that is the same on every machine.</summary>
    public static float Size(int beam)
    {
        int doublings = int.Log2(beam);
        return doublings + ((float)beam / (1 << doublings)) - 1;
    }
}
