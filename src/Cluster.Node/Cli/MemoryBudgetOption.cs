using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Cluster.Engine.Work.Memory;

namespace Cluster.Node.Cli;

/// <summary>
/// The option <c>--memory-budget</c>, whose value is in bytes. A user may write 512M, 512MB, 512Mi, 512MiB or 0.5G,
/// which are all powers of 1024, or a plain number of bytes.
/// </summary>
internal sealed class MemoryBudgetOption : Option<long?>
{
    // Each of these stands for 1024 times the one before it.
    private const string Prefixes = "KMGT";
    private const long Mebibyte = 1 << 20;

    public MemoryBudgetOption()
        : base("--memory-budget")
    {
        Description = "The most memory to use, such as 512M or 4G. The rest spills to disk.";
        HelpName = "SIZE";
        CustomParser = ParseBudget;
    }

    private static long? ParseBudget(ArgumentResult result)
    {
        string text = result.Tokens[0].Value;
        double? bytes = ParseSize(text);
        if (bytes is >= SpillArea.SmallestBudget and < long.MaxValue)
        {
            return (long)bytes;
        }

        long least = SpillArea.SmallestBudget / Mebibyte;
        result.AddError($"--memory-budget takes a size of at least {least}M, such as 512M or 4G, not '{text}'.");
        return null;
    }

    /// <summary>The number of bytes, or null if the text is no size.</summary>
    private static double? ParseSize(string text)
    {
        string number = text.ToUpperInvariant().TrimEnd('B').TrimEnd('I');
        double unit = 1;
        int prefix = number.Length == 0 ? -1 : Prefixes.IndexOf(number[^1], StringComparison.Ordinal);
        if (prefix >= 0)
        {
            unit = Math.Pow(1024, prefix + 1);
            number = number[..^1];
        }

        return double.TryParse(number, CultureInfo.InvariantCulture, out double count) ? count * unit : null;
    }
}
