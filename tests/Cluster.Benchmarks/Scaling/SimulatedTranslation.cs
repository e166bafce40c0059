using System.Diagnostics;
using System.Text;
using Cluster.Engine.Translating;
using Cluster.Messages;
using Cluster.Node.Jobs;

namespace Cluster.Benchmarks.Scaling;

/// <summary>
/// Stands in for translation on a simulated worker. Instead of decoding a task, it waits as long as one decoding thread
/// was measured to need for that much text, and returns the text itself.
/// </summary>
internal sealed class SimulatedTranslation(double secondsPerCharacter) : IJobKind, IJobRunner
{
    public string Name => TranslationKind.Name;

    public Task<IJobRunner> StartAsync(byte[] request, Func<Task<Translator>> openModel) =>
        Task.FromResult<IJobRunner>(this);

    public TaskFunction Load(byte[] shared, IReadOnlyList<byte[]> gathered) => WaitAndEcho;

    private byte[] WaitAndEcho(TaskLease lease, IReadOnlyList<string> lines)
    {
        long start = Stopwatch.GetTimestamp();
        byte[] result = Encoding.UTF8.GetBytes(string.Join('\n', lines.Append("")));
        double decodingSeconds = secondsPerCharacter * lines.Sum(line => line.Length);
        double secondsLeft = Math.Max(0, decodingSeconds - Stopwatch.GetElapsedTime(start).TotalSeconds);
        Thread.Sleep((int)Math.Ceiling(secondsLeft * 1000));
        return result;
    }
}
