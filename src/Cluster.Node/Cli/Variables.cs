using System.CommandLine;
using Cluster.Node.Security;

namespace Cluster.Node.Cli;

/// <summary>Options that are also environment variables: <c>--api-key</c> is <c>MTC_API_KEY</c>. The option wins.</summary>
internal static class Variables
{
    public static string? Of(string option) =>
        Environment.GetEnvironmentVariable(Name(option)) is { Length: > 0 } value ? value : null;

    public static string? OptionOrVariable(this ParseResult call, string option) =>
        call.GetValue<string?>(option) switch
        {
            "" => throw new UsageException($"{option} is empty. Give it a value, or leave it out."),
            var given => given ?? Of(option),
        };

    public static bool FlagOrVariable(this ParseResult call, string option) =>
        call.GetResult(option) is System.CommandLine.Parsing.OptionResult { Implicit: false }
            ? call.GetValue<bool>(option)
            : Of(option)?.ToLowerInvariant() switch
            {
                "true" or "1" => true,
                null or "false" or "0" => false,
                string other => throw new UsageException($"{Name(option)} takes true or false, not '{other}'."),
            };

    /// <summary>From <c>--api-key</c> or <c>--api-key-file</c>. Either option wins over both variables.</summary>
    public static ApiKeys? Keys(this ParseResult call)
    {
        bool given = (call.GetValue<string?>("--api-key") ?? call.GetValue<string?>("--api-key-file")) is not null;
        string? Read(string option) => given ? call.GetValue<string?>(option) : Of(option);
        return (Read("--api-key"), Read("--api-key-file")) switch
        {
            (null, null) => null,
            ({ } key, null) => ApiKeys.Of(key),
            (null, { } file) => ApiKeys.Read(file),
            _ => throw new UsageException(
                given ? "Give --api-key or --api-key-file, not both." : "Set MTC_API_KEY or MTC_API_KEY_FILE, not both."
            ),
        };
    }

    private static string Name(string option) => $"MTC_{option[2..].ToUpperInvariant().Replace('-', '_')}";
}
