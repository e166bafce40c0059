using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Cluster.Engine.Work;
using Cluster.Node.Api;
using Cluster.Node.Client;

namespace Cluster.Node.Cli;

/// <summary>A call of <c>model</c>, <c>job</c> or <c>status</c>: its arguments, its cluster, and its output as text or JSON.</summary>
internal sealed record ClusterCall(ParseResult Call, IClusterApi Cluster, WorkContext Work)
{
    /// <summary>Adds the <see cref="ClusterOptions"/> and <c>--json</c>, which may come before or after a subcommand.</summary>
    public static Command WithOptions(Command command)
    {
        foreach (Option option in ClusterOptions.Create(required: true).Append(CommonOptions.Json()))
        {
            option.Recursive = true;
            command.Add(option);
        }

        return command;
    }

    public static Command Create(string name, string description, Func<ClusterCall, Task> run, params Symbol[] symbols)
    {
        var command = new Command(name, description);
        symbols.OfType<Argument>().ToList().ForEach(command.Add);
        symbols.OfType<Option>().ToList().ForEach(command.Add);
        command.SetAction(
            async (call, cancellation) =>
            {
                var work = new WorkContext { Note = Terminal.Note, Cancellation = cancellation };
                await ClusterClient.UseAsync(ClusterOptions.Read(call)!, work, cluster =>
                    run(new ClusterCall(call, cluster, work))
                );
            }
        );
        return command;
    }

    public static Argument<string> Argument(string name, string description) => new(name) { Description = description };

    public string this[string name] => Call.GetRequiredValue<string>(name);

    /// <summary>Writes <paramref name="value"/> with <c>--json</c>, and otherwise <paramref name="rows"/> in aligned columns.</summary>
    public void Print<T>(T value, JsonTypeInfo<T> type, params IReadOnlyList<string[]> rows)
    {
        using StreamWriter output = Terminal.OpenOutput();
        if (Call.GetValue<bool>("--json"))
        {
            output.WriteLine(JsonSerializer.Serialize(value, type));
            return;
        }

        // A row's last cell is not padded, so a sentence can stand under a table.
        int Width(int column) => rows.Max(row => column < row.Length - 1 ? row[column].Length + 2 : 0);
        foreach (string[] row in rows)
        {
            string line = string.Concat(row.Select((cell, column) => cell.PadRight(Width(column)))).TrimEnd();
            output.WriteLine(string.Concat(line.Select(c => char.IsControl(c) ? ' ' : c)));
        }
    }
}
