using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Cluster.Engine.Work;
using Cluster.Node.Api;

namespace Cluster.Node.Cli;

/// <summary>One call of a <see cref="ClusterCommand"/>, with the connection to its cluster open.</summary>
/// <param name="Arguments">What the user wrote.</param>
/// <param name="Cluster">The cluster that <c>--cluster</c> names.</param>
/// <param name="Work">Where notes go, and what cancels the call.</param>
/// <param name="WantsJson">Whether <c>--json</c> was given.</param>
internal sealed record ClusterCall(ParseResult Arguments, IClusterApi Cluster, WorkContext Work, bool WantsJson)
{
    /// <summary>Writes the answer: <paramref name="value"/> as JSON if that is wanted, or else its table.</summary>
    public void Print<T>(T value, JsonTypeInfo<T> type, ColumnTable table)
    {
        if (WantsJson)
        {
            Terminal.WriteLines(JsonSerializer.Serialize(value, type));
        }
        else
        {
            Terminal.WriteLines(table.Lines());
        }
    }
}
