using System.CommandLine;
using Cluster.Engine.Work;
using Cluster.Node.Client;

namespace Cluster.Node.Cli;

/// <summary>
/// A command that only talks to a running cluster: <c>model</c>, <c>job</c> or <c>status</c>. It has the
/// <see cref="ClusterOptions"/> and <c>--json</c>, which a user may write before or after a subcommand.
/// </summary>
internal abstract class ClusterCommand : Command
{
    private readonly Option<bool> _json = CommonOptions.Json();

    protected ClusterCommand(string name, string description)
        : base(name, description)
    {
        foreach (Option option in ClusterOptions.Create(required: true).Append(_json))
        {
            option.Recursive = true;
            Add(option);
        }
    }

    /// <summary>Adds a subcommand that runs with the cluster connected, and returns it.</summary>
    protected Command AddSubcommand(
        string name,
        string description,
        Func<ClusterCall, Task> run,
        params Argument[] arguments
    )
    {
        var subcommand = new Command(name, description);
        foreach (Argument argument in arguments)
        {
            subcommand.Add(argument);
        }

        subcommand.SetAction((call, cancellation) => ConnectAndRunAsync(call, run, cancellation));
        Add(subcommand);
        return subcommand;
    }

    protected Task ConnectAndRunAsync(ParseResult call, Func<ClusterCall, Task> run, CancellationToken cancellation)
    {
        var work = new WorkContext { Note = Terminal.Note, Cancellation = cancellation };

        // The parser has already refused a call without --cluster.
        ClusterTarget target = ClusterOptions.Read(call)!;
        return ClusterClient.UseAsync(target, work, cluster =>
            run(new ClusterCall(call, cluster, work, call.GetValue(_json)))
        );
    }
}
