namespace Cluster.Engine.Search;

/// <summary>
/// What a beam means in every system. Besides limiting the number of hypotheses, it sets the margins by which a
/// hypothesis may score below the best one and survive, so that a user has one number to trade speed for accuracy.
/// </summary>
internal static class Beams
{
    /// <summary>From this beam up, margins are infinite and only the number of hypotheses prunes.</summary>
    public const int Thorough = 1000;

    /// <summary>
    /// The number that margins grow with: log2(beam) at powers of two, and a straight line between them. Unlike a true
    /// logarithm, it has the same bits on every machine.
    /// </summary>
    public static float Doublings(int beam)
    {
        int doublings = int.Log2(beam);
        int powerOfTwo = 1 << doublings;
        return doublings + ((float)beam / powerOfTwo) - 1;
    }
}
