namespace Cluster.Benchmarks.Harness;

/// <summary>
/// Prints a Markdown table row by row, so that a long benchmark shows each result as soon as it has it.
/// </summary>
internal static class Table
{
    public static void Header(params string[] titles)
    {
        Row(titles);
        Console.WriteLine($"|{string.Concat(titles.Select(_ => "---|"))}");
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
