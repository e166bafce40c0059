using System.Globalization;
using Cluster.Node.Jobs;

namespace Cluster.Node.Cli;

/// <summary>
/// Reads the value of <c>mtc node --retention</c>: a number of minutes, hours or days, such as <c>12h</c>.
/// </summary>
internal static class RetentionOption
{
    public static TimeSpan Parse(string? text)
    {
        if (text is null)
        {
            return JobServices.DefaultRetention;
        }

        if (text is not [.. string digits, char unit] || !IsCount(digits, out ushort count))
        {
            throw Invalid(text);
        }

        return unit switch
        {
            'm' => TimeSpan.FromMinutes(count),
            'h' => TimeSpan.FromHours(count),
            'd' => TimeSpan.FromDays(count),
            _ => throw Invalid(text),
        };
    }

    private static bool IsCount(string digits, out ushort count) =>
        ushort.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out count) && count > 0;

    private static UsageException Invalid(string text) =>
        new(
            $"--retention takes from 1 to {ushort.MaxValue} minutes, hours or days, "
                + $"such as 90m, 12h or 30d, not '{text}'."
        );
}
