using Cluster.Engine.Learning.Alignment;

namespace Cluster.Engine.Tests.Learning.Alignment;

public class SymmetrizerTests
{
    // Both have 0-0. Beside it lies 0-1, and diagonally beyond that 1-2. Far off, 4-4 joins two free words and 0-6 only one.
    [Theory]
    [InlineData("Intersection", "0-0")]
    [InlineData("Forward", "0-0 0-1 0-6")]
    [InlineData("Reverse", "0-0 1-2 4-4")]
    [InlineData("Union", "0-0 0-1 0-6 1-2 4-4")]
    [InlineData("Grow", "0-0 0-1")]
    [InlineData("GrowDiag", "0-0 0-1 1-2")]
    [InlineData("GrowDiagFinalAnd", "0-0 0-1 1-2 4-4")]
    [InlineData("GrowDiagFinal", "0-0 0-1 0-6 1-2 4-4")]
    public void EachMethodTakesItsLinks(string method, string expected) =>
        Assert.Equal(
            expected,
            string.Join(
                ' ',
                Symmetrizer.Combine([0, 0, -1, -1, -1, -1, 0], [0, 2, -1, -1, 4], Enum.Parse<Symmetrization>(method))
            )
        );
}
