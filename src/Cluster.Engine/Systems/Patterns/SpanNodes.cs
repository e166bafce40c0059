namespace Cluster.Engine.Systems.Patterns;

/// <summary>A node of the forest for each span of a sentence. A span includes its start and excludes its end.</summary>
internal sealed class SpanNodes
{
    private int[,] _nodes = new int[0, 0];

    public int this[int start, int end]
    {
        get => _nodes[start, end];
        set => _nodes[start, end] = value;
    }

    public void StartSentence(int length) => _nodes = new int[length, length + 1];
}
