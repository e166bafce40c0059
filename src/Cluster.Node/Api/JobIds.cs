using System.Reflection;
using System.Text;
using Cluster.Engine.PartFiles;

namespace Cluster.Node.Api;

/// <summary>
/// Names jobs. An id is a hash of everything that decides the job's result, so a request that is made again finds the
/// work that is already done.
/// </summary>
internal static class JobIds
{
    /// <summary>This mtc's version, with its commit if the build knew it.</summary>
    private static string ThisRelease { get; } =
        typeof(JobIds).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    /// <param name="kind">The name of the kind of job.</param>
    /// <param name="modelVersion">The version of the model that the job starts with.</param>
    /// <param name="request">The job's settings, as its kind stores them.</param>
    /// <param name="key">Whatever else tells jobs apart, such as a hash of the input.</param>
    /// <param name="release">This release by default. It counts because two may translate a line differently.</param>
    public static string Of(string kind, string modelVersion, byte[] request, string key, string? release = null)
    {
        string identity = $"{release ?? ThisRelease}\n{kind}\n{modelVersion}\n{Checksum.Of(request)}\n{key}";
        return Checksum.Of(Encoding.UTF8.GetBytes(identity));
    }
}
