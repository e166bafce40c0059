using System.CommandLine;
using Cluster.Engine.Primitives;

namespace Cluster.Node.Cli;

/// <summary>
/// Makes the options that mean the same in every command, and the usual shapes of other options. Each call makes a new
/// option, for one command. A <c>helpName</c> is what stands for the option's value in the help, such as FILE.
/// </summary>
internal static class CommonOptions
{
    private const int MostThreads = 1024;

    public static Option<int> Threads() =>
        new Option<int>("--threads")
        {
            Description = "Threads to use. The result does not depend on it.",
            HelpName = "N",
            DefaultValueFactory = _ => Environment.ProcessorCount,
        }.Between(1, MostThreads);

    /// <summary>
    /// Some commands that make no random choice take it too, so that a script can pass it to them all.
    /// </summary>
    public static Option<int> Seed() =>
        new("--seed")
        {
            Description = "Seeds every random choice.",
            HelpName = "N",
            DefaultValueFactory = _ => SeededRandom.DefaultSeed,
        };

    public static Option<string?> Encoding() =>
        Optional(
            "--encoding",
            "NAME",
            "The encoding of input that is not UTF-8 and has no byte-order mark, such as windows-1252 or gbk."
        );

    public static Option<bool> Json() => Switch("--json", "Write JSON.");

    /// <summary>An option that takes no value.</summary>
    public static Option<bool> Switch(string name, string description) => new(name) { Description = description };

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

    /// <summary>An optional whole number from 1 to <paramref name="most"/>.</summary>
    public static Option<int?> Count(string name, string description, int most) =>
        new Option<int?>(name) { Description = description, HelpName = "N" }.Between(1, most);

    /// <summary>An option with a fixed set of values, the first of which is the default.</summary>
    public static Option<string> Choice(string name, string description, params string[] values) =>
        new Option<string>(name)
        {
            Description = description,
            DefaultValueFactory = _ => values[0],
        }.AcceptOnlyFromAmong(values);

    /// <summary>Makes an option refuse anything but a whole number in a range, and returns it.</summary>
    public static Option<T> Between<T>(this Option<T> option, int least, int most)
    {
        option.Validators.Add(result =>
        {
            if (result.Tokens is [var token] && !IsInRange(token.Value))
            {
                result.AddError($"{option.Name} takes a whole number from {least} to {most}, not '{token.Value}'.");
            }
        });
        return option;

        bool IsInRange(string text) => int.TryParse(text, out int number) && least <= number && number <= most;
    }

    /// <summary>Adds options to a command, whose help lists them in this order.</summary>
    public static void AddOptions(this Command command, params Option[] options)
    {
        foreach (Option option in options)
        {
            command.Add(option);
        }
    }
}
