namespace Cluster.Node.Api;

/// <summary>A translation job's output for <paramref name="Lines"/> consecutive lines of input.</summary>
internal sealed record OutputBlock(int Lines, ReadOnlyMemory<byte> Data)
{
    /// <summary>The HTTP header that carries <see cref="Lines"/>, since the body is the output itself.</summary>
    public const string LinesHeader = "Mtc-Input-Lines";
}
