using Cluster.Node.Storage;

namespace Cluster.Node.Hosting;

/// <summary>The roles by which the members of a cluster know what each other does.</summary>
internal static class NodeRoles
{
    /// <summary>Keeps models and jobs, and votes when nodes lose contact.</summary>
    public const string Core = "core";

    /// <summary>Decodes.</summary>
    public const string Worker = "worker";

    /// <summary>The roles that users choose from, and see in a cluster's status.</summary>
    public static IReadOnlyList<string> All { get; } = [Core, Worker];

    /// <summary>
    /// A core node carries its database's id as a role, so that it can see whether the others share it.
    /// </summary>
    public static string UserOf(Database database) => $"database-{database.Id}";
}
