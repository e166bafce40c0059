using System.Text.RegularExpressions;

namespace Cluster.Node.Security;

/// <summary>Our own messages never repeat a secret. This catches those that libraries repeat, or that were given to the wrong option.</summary>
internal static partial class Secrets
{
    public static string Hide(string message) => Password().Replace(message, "***");

    [GeneratedRegex(
        @"(?<=://[^\s:/@]*:)\S+(?=@)|(?<=\b(password|pwd|psw|api[_-]?key)\s*=\s*)(""[^""]*""|'[^']*'|[^;&'\r\n]+)",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Password();
}
