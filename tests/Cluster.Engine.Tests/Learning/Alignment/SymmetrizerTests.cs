using Cluster.Engine.Learning.Alignment;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Tests.Learning.Alignment;

public class SymmetrizerTests
{
    private const int None = Symmetrizer.Unlinked;

    // Both directions have the link 0-0. Beside it lies 0-1, and diagonally beyond that 1-2. Far off, 4-4 joins two
    // unlinked words, and 0-6 reaches only one.
    [Theory]
    [InlineData("Intersection", "0-0")]
    [InlineData("Forward", "0-0 0-1 0-6")]
    [InlineData("Reverse", "0-0 1-2 4-4")]
    [InlineData("Union", "0-0 0-1 0-6 1-2 4-4")]
    [InlineData("Grow", "0-0 0-1")]
    [InlineData("GrowDiag", "0-0 0-1 1-2")]
    [InlineData("GrowDiagFinalAnd", "0-0 0-1 1-2 4-4")]
    [InlineData("GrowDiagFinal", "0-0 0-1 0-6 1-2 4-4")]
    public void EachMethodTakesItsLinks(string method, string expected)
    {
        int[] sourceOfTarget = [0, 0, None, None, None, None, 0];
        int[] targetOfSource = [0, 2, None, None, 4];

        WordLink[] links = Symmetrizer.Combine(sourceOfTarget, targetOfSource, Enum.Parse<Symmetrization>(method));

        Assert.Equal(expected, string.Join(' ', links));
    }
}
