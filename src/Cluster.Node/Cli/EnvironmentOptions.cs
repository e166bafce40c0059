using System.CommandLine;
using System.CommandLine.Parsing;
using Cluster.Node.Security;

namespace Cluster.Node.Cli;

/// <summary>
/// Reads options that may also be given as environment variables: <c>--api-key</c> is <c>MTC_API_KEY</c>. If both are
/// given, the option wins. An empty variable counts as unset.
/// </summary>
internal static class EnvironmentOptions
{
    private const string KeyOption = "--api-key";
    private const string KeyFileOption = "--api-key-file";

    /// <summary>The value of the variable that stands for an option, or null.</summary>
    public static string? Of(string option)
    {
        string? value = Environment.GetEnvironmentVariable(NameOf(option));
        return string.IsNullOrEmpty(value) ? null : value;
    }

    public static string? OptionOrVariable(this ParseResult call, string option)
    {
        string? given = call.GetValue<string?>(option);
        if (given == "")
        {
            throw new UsageException($"{option} is empty. Give it a value, or leave it out.");
        }

        return given ?? Of(option);
    }

    /// <summary>Whether a switch is on. Its variable takes true or 1, and false or 0.</summary>
    public static bool FlagOrVariable(this ParseResult call, string option)
    {
        if (call.GetResult(option) is OptionResult { Implicit: false })
        {
            return call.GetValue<bool>(option);
        }

        return Of(option)?.ToLowerInvariant() switch
        {
            "true" or "1" => true,
            null or "false" or "0" => false,
            string other => throw new UsageException($"{NameOf(option)} takes true or false, not '{other}'."),
        };
    }

    /// <summary>
    /// The keys of <c>--api-key</c> or <c>--api-key-file</c>. Either option wins over both variables.
    /// </summary>
    public static ApiKeys? ReadApiKeys(this ParseResult call)
    {
        string? key = call.GetValue<string?>(KeyOption);
        string? file = call.GetValue<string?>(KeyFileOption);
        return KeysFrom(key, file, ifBoth: "Give --api-key or --api-key-file, not both.")
            ?? KeysFrom(Of(KeyOption), Of(KeyFileOption), ifBoth: "Set MTC_API_KEY or MTC_API_KEY_FILE, not both.");
    }

    private static ApiKeys? KeysFrom(string? key, string? file, string ifBoth)
    {
        if (key is not null && file is not null)
        {
            throw new UsageException(ifBoth);
        }

        if (key is not null)
        {
            return ApiKeys.Of(key);
        }

        return file is null ? null : ApiKeys.Read(file);
    }

    private static string NameOf(string option) => "MTC_" + option.TrimStart('-').ToUpperInvariant().Replace('-', '_');
}
