using Cluster.Engine.Primitives;

namespace Cluster.Engine.Work.Plans;

/// <summary>
/// Keeps the results of a local run, in one file named <c>RUN.STAGE</c> for each finished stage. A file holds the
/// number of results, and then each result's length and bytes.
/// </summary>
/// <param name="folder">It is made if it does not exist.</param>
/// <param name="runName">A hash of all that decides the results, so that a different run never reuses them.</param>
/// <param name="format">The plan's format, whose version starts each file.</param>
internal sealed class CheckpointFolder(string folder, string runName, PlanFormat format) : IResultStore
{
    private readonly string _folder = Directory.CreateDirectory(folder).FullName;

    public Task<IReadOnlyList<byte[]>?> ReadStageAsync(int stage, int taskCount)
    {
        string path = PathOf(stage);
        IReadOnlyList<byte[]>? results = File.Exists(path) ? format.Read(File.ReadAllBytes(path), ReadResults) : null;
        return Task.FromResult(results);
    }

    /// <summary>The file appears whole or not at all.</summary>
    public void WriteStage(int stage, byte[][] results)
    {
        const int VersionAndCountBytes = 2 * sizeof(int);
        int fileBytes = VersionAndCountBytes + results.Sum(result => sizeof(int) + result.Length);
        AtomicFile.Write(PathOf(stage), format.Write(writer => WriteResults(writer, results), fileBytes));
    }

    /// <summary>Deletes the folder, with whatever other runs have left in it.</summary>
    public void Delete() => Directory.Delete(_folder, recursive: true);

    private static byte[][] ReadResults(BinaryReader reader) =>
        reader.ReadArray(() => reader.ReadBytes(reader.ReadLength()));

    private static void WriteResults(BinaryWriter writer, byte[][] results)
    {
        writer.Write(results.Length);
        foreach (byte[] result in results)
        {
            writer.Write(result.Length);
            writer.Write(result);
        }
    }

    private string PathOf(int stage) => Path.Combine(_folder, $"{runName}.{stage}");
}
