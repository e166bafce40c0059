using System.Globalization;
using Cluster.Node.Jobs;

namespace Cluster.Node.Cli;

/// <summary>The value of <c>mtc node --retention</c>.</summary>
internal static class RetentionOption
{
    public static TimeSpan Parse(string? text) =>
        text switch
        {
            null => JobServices.DefaultRetention,
            [.. var digits, var unit and ('m' or 'h' or 'd')]
                when ushort.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out ushort count)
                    && count > 0 => unit == 'm' ? TimeSpan.FromMinutes(count)
            : unit == 'h' ? TimeSpan.FromHours(count)
            : TimeSpan.FromDays(count),
            _ => throw new UsageException(
                $"--retention takes from 1 to {ushort.MaxValue} minutes, hours or days, such as 90m, 12h or 30d, not '{text}'."
            ),
        };
}
