using Cluster.Engine.Adaptation;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Chunk;

/// <summary>The rules that map predicate-argument structures: <c>NAME -> roles and words</c>, one a line. They are stored in a <see cref="TextTable"/>.</summary>
internal static class StructureRules
{
    private static readonly string[] Roles = ["arg0", "arg1", "arg2", "verb", "prep", "adjective", "adverb"];

    public static bool IsRole(string element) => Roles.Contains(element);

    /// <summary>Each rule as its structure's name and then its elements.</summary>
    public static string[][] Read(string path, string? encoding, Action<string> note) =>
        [.. EntryLine.Read(path, encoding, note).Select(Parse)];

    /// <summary>The rules that come with mtc for a pair of languages, if any do.</summary>
    public static string[][] Shipped(Language from, Language to)
    {
        using var reader = new StreamReader(
            typeof(StructureRules).Assembly.GetManifestResourceStream($"{from.Code}-{to.Code}.txt") ?? Stream.Null
        );
        return
        [
            .. reader
                .ReadToEnd()
                .Split('\n')
                .Where(PatternFile.IsEntry)
                .Select(line => Parse(new EntryLine(line, "The shipped rules", 0))),
        ];
    }

    public static void Write(string path, string[][] rules)
    {
        using var table = new TextTable(rules.Select(rule => new[] { rule[0], string.Join(' ', rule[1..]), "", "" }));
        table.Write(path);
    }

    public static ILookup<string, string[]> Open(string path)
    {
        using var table = new TextTable(path);
        return Enumerable
            .Range(0, table.Count)
            .ToLookup(row => table[row, 0].ToString(), row => table[row, 1].ToString().Split(' '));
    }

    private static string[] Parse(EntryLine line)
    {
        if (Words.Split(line.Text) is not [var name, "->" or "→", _, ..] items)
        {
            throw line.Error(
                "This is no rule. Write a structure, an arrow and its order, as in `Vnn -> arg0 把 arg2 verb arg1`."
            );
        }

        string[] has = StructureDetector.Names.Contains(name)
            ? StructureDetector.RolesOf(name)
            : throw line.Error($"'{name}' is no structure. Choose from {string.Join(", ", StructureDetector.Names)}.");
        string[] used = [.. items.Where(IsRole)];
        return used.Except([.. has, "arg0", "adverb"]).FirstOrDefault() is { } foreign
                ? throw line.Error($"{name} has no {foreign}. It has arg0, {string.Join(", ", has)} and adverb.")
            : has.Append("arg0").Except([.. used, "prep"]).FirstOrDefault() is { } missing
                ? throw line.Error($"The rule leaves out {missing}. Only prep and adverb may be left out.")
            : used.Distinct().Count() < used.Length ? throw line.Error("The rule has a role twice. Keep one.")
            : items.Any(item => item.Split('|').Contains(""))
                ? throw line.Error("A bar needs a word on each side, with no spaces.")
            : [name, .. items[2..]];
    }
}
