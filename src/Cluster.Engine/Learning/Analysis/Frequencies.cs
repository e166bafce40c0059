namespace Cluster.Engine.Learning.Analysis;

/// <summary>Ranks the tags, labels or forms that a treebank has by how often it has them.</summary>
internal static class Frequencies
{
    /// <summary>The distinct items, commonest first. Those that are as common stay in the order first met.</summary>
    public static T[] CommonestFirst<T>(IEnumerable<T> items)
        where T : notnull =>
        [.. items.CountBy(item => item).OrderByDescending(count => count.Value).Select(count => count.Key)];
}
