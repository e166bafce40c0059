namespace Cluster.Engine.Tests.Learning.Analysis;

/// <summary>
/// Lets a test write CoNLL-U briefly. Rows are separated by semicolons, and their fields by spaces. A word's row is
/// <c>id form tag head relation</c> and perhaps features, and a form that ends in + has no space after it. A row of
/// only an id and a form is a contraction or an empty node. Any other row, such as a comment, is kept as it is.
/// </summary>
internal static class ShortConllu
{
    public static IEnumerable<string> Expand(string rows) => rows.Split(';').Select(ExpandRow);

    private static string ExpandRow(string row)
    {
        string[] fields = row.Split(' ');
        if (fields is [not "#", _])
        {
            return string.Join('\t', [.. fields, .. Enumerable.Repeat("_", 8)]);
        }

        if (fields is not [string id, string form, string tag, string head, string relation, .. string[] rest])
        {
            return row;
        }

        string features = rest.FirstOrDefault("_");
        string misc = form.EndsWith('+') ? "SpaceAfter=No" : "_";
        return string.Join('\t', id, form.TrimEnd('+'), "_", tag, "_", features, head, relation, "_", misc);
    }
}
