using Cluster.Engine.Adaptation;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Chunk;

/// <summary>
/// Reads <see cref="StructureRule"/>s as people write them, one a line: the name of a structure, an arrow, and then its
/// roles and any words in target order. It refuses a rule that would lose or repeat a part of the sentence, and says on
/// which line.
/// </summary>
internal static class StructureRuleFile
{
    public static StructureRule[] Read(string path, string? encoding, Action<string> note) =>
        [.. EntryLine.Read(path, encoding, note).Select(Parse)];

    /// <summary>
    /// The rules that come with mtc for a pair of languages, if any do. They are the text files in this folder.
    /// </summary>
    public static StructureRule[] BuiltIn(Language from, Language to)
    {
        Stream? resource = typeof(StructureRuleFile).Assembly.GetManifestResourceStream($"{from.Code}-{to.Code}.txt");
        if (resource is null)
        {
            return [];
        }

        using var reader = new StreamReader(resource);
        IEnumerable<string> lines = reader.ReadToEnd().Split('\n').Where(PatternFile.IsEntry);
        return [.. lines.Select(line => Parse(new EntryLine(line, "The shipped rules", 0)))];
    }

    private static StructureRule Parse(EntryLine line)
    {
        string[] items = Words.Split(line.Text);
        if (items is not [var name, "->" or "→", _, ..])
        {
            throw line.Error(
                "This is no rule. Write a structure, an arrow and its order, as in `Vnn -> arg0 把 arg2 verb arg1`."
            );
        }

        if (!StructureDetector.Names.Contains(name))
        {
            throw line.Error($"'{name}' is no structure. Choose from {string.Join(", ", StructureDetector.Names)}.");
        }

        var rule = new StructureRule(name, Elements: items[2..]);
        CheckRoles(rule, line);
        if (rule.Elements.Any(element => element.Split(StructureRule.Bar).Contains("")))
        {
            throw line.Error("A bar needs a word on each side, with no spaces.");
        }

        return rule;
    }

    private static void CheckRoles(StructureRule rule, EntryLine line)
    {
        string[] ownRoles = StructureDetector.RolesOf(rule.Structure);
        string[] used = [.. rule.Elements.Where(Roles.IsRole)];

        string[] allowed = [.. ownRoles, Roles.Subject, Roles.Adverb];
        if (used.Except(allowed).FirstOrDefault() is { } foreign)
        {
            throw line.Error(
                $"{rule.Structure} has no {foreign}. It has arg0, {string.Join(", ", ownRoles)} and adverb."
            );
        }

        IEnumerable<string> required = ownRoles.Append(Roles.Subject).Where(role => role != Roles.Preposition);
        if (required.Except(used).FirstOrDefault() is { } missing)
        {
            throw line.Error($"The rule leaves out {missing}. Only prep and adverb may be left out.");
        }

        if (used.Distinct().Count() < used.Length)
        {
            throw line.Error("The rule has a role twice. Keep one.");
        }
    }
}
