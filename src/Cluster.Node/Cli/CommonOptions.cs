using System.CommandLine;
using Cluster.Engine.Primitives;

namespace Cluster.Node.Cli;

/// <summary>Options that mean the same in every command. Each call makes a new one, for one command.</summary>
internal static class CommonOptions
{
    public static Option<int> Threads() =>
        new Option<int>("--threads")
        {
            Description = "Threads to use. The result does not depend on it.",
            HelpName = "N",
            DefaultValueFactory = _ => Environment.ProcessorCount,
        }.Between(1, 1024);

    public static Option<int> Seed() =>
        new("--seed")
        {
            Description = "Seeds every random choice.",
            HelpName = "N",
            DefaultValueFactory = _ => SeededRandom.DefaultSeed,
        };

    public static Option<string?> Encoding() =>
        new("--encoding")
        {
            Description =
                "The encoding of input that is not UTF-8 and has no byte-order mark, such as windows-1252 or gbk.",
            HelpName = "NAME",
        };

    public static Option<bool> Json() => new("--json") { Description = "Write JSON." };

    public static Option<string> Required(string name, string helpName, string description) =>
        new(name)
        {
            Description = description,
            HelpName = helpName,
            Required = true,
        };

    public static Option<string?> Optional(string name, string helpName, string description) =>
        new(name) { Description = description, HelpName = helpName };

    /// <summary>An option that may be repeated, or followed by several values.</summary>
    public static Option<string[]> Many(string name, string helpName, string description, bool required = false) =>
        new(name)
        {
            Description = description,
            HelpName = helpName,
            Required = required,
            AllowMultipleArgumentsPerToken = true,
        };

    public static Option<T> Between<T>(this Option<T> option, int least, int most)
    {
        option.Validators.Add(result =>
        {
            if (
                result.Tokens is [var token]
                && !(int.TryParse(token.Value, out int value) && value >= least && value <= most)
            )
            {
                result.AddError($"{option.Name} takes a whole number from {least} to {most}, not '{token.Value}'.");
            }
        });
        return option;
    }
}
