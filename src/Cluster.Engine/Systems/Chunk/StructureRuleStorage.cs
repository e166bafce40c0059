using Cluster.Engine.Adaptation;

namespace Cluster.Engine.Systems.Chunk;

/// <summary>
/// Stores <see cref="StructureRule"/>s as a part of a model: a <see cref="TextTable"/> with a row for each.
/// </summary>
internal static class StructureRuleStorage
{
    private const int StructureColumn = 0;
    private const int ElementsColumn = 1;

    public static void Write(string path, StructureRule[] rules)
    {
        // A text table always has four columns.
        using var table = new TextTable(
            rules.Select(rule => new[] { rule.Structure, string.Join(' ', rule.Elements), "", "" })
        );
        table.Write(path);
    }

    /// <summary>The rules, by the name of their structure.</summary>
    public static ILookup<string, StructureRule> Read(string path)
    {
        using var table = new TextTable(path);
        List<StructureRule> rules = [];
        for (int row = 0; row < table.Count; row++)
        {
            string[] elements = table[row, ElementsColumn].ToString().Split(' ');
            rules.Add(new StructureRule(table[row, StructureColumn].ToString(), elements));
        }

        return rules.ToLookup(rule => rule.Structure);
    }
}
