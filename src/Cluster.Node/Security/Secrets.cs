using System.Text.RegularExpressions;

namespace Cluster.Node.Security;

/// <summary>
/// Hides passwords and keys in text that is about to be shown or logged. Our own messages never repeat a secret, so
/// this catches those that libraries repeat, and those that were given to the wrong option.
/// </summary>
internal static partial class Secrets
{
    /// <summary>What lies between <c>://USER:</c> and the last <c>@</c> of a URL.</summary>
    private const string PasswordInUrl = @"(?<=://[^\s:/@]*:)\S+(?=@)";

    /// <summary>The place after <c>password=</c> or the like, in a connection string or a query.</summary>
    private const string AfterSecretName = @"(?<=\b(password|pwd|psw|api[_-]?key)\s*=\s*)";

    /// <summary>A value in either kind of quotes, or up to the next separator.</summary>
    private const string Value = @"(""[^""]*""|'[^']*'|[^;&'\r\n]+)";

    public static string Hide(string message) => Secret().Replace(message, "***");

    [GeneratedRegex(
        $"{PasswordInUrl}|{AfterSecretName}{Value}",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Secret();
}
