using Cluster.Engine.Models;
using Cluster.Engine.Work;

namespace Cluster.Node.Client;

/// <summary>
/// Moves a model's parts one at a time, and shows progress by the position in the file that is moving.
/// </summary>
/// <param name="stage">What the progress display calls the transfer.</param>
/// <param name="work">Where to report.</param>
internal sealed class TransferProgress(string stage, WorkContext work)
{
    private const int BytesPerMebibyte = 1 << 20;

    private static readonly TimeSpan ReportInterval = TimeSpan.FromMilliseconds(200);

    private Stream? _file;

    /// <summary>Makes this the file whose position counts, and returns it.</summary>
    public Stream Track(Stream file)
    {
        _file = file;
        return file;
    }

    /// <summary>
    /// Calls <paramref name="move"/> for each part. It should pass the part's file to <see cref="Track"/>.
    /// </summary>
    public async Task ForEachPartAsync(ModelManifest manifest, Func<ModelPart, Task> move)
    {
        long totalBytes = manifest.Parts.Sum(part => part.Bytes);
        long movedBytes = 0;
        Report(movedBytes, totalBytes);

        // The largest goes first, so that the first estimate of the time left is a fair one.
        foreach (ModelPart part in manifest.Parts.OrderByDescending(part => part.Bytes))
        {
            work.Cancellation.ThrowIfCancellationRequested();
            _file = null;
            Task moving = move(part);
            while (await Task.WhenAny(moving, Task.Delay(ReportInterval)) != moving)
            {
                Report(movedBytes + PositionIn(part), totalBytes);
            }

            await moving;
            movedBytes += part.Bytes;
            Report(movedBytes, totalBytes);
        }
    }

    private void Report(long bytes, long totalBytes) =>
        work.Progress(new WorkProgress(stage, bytes / BytesPerMebibyte, totalBytes / BytesPerMebibyte, "MiB"));

    private long PositionIn(ModelPart part)
    {
        try
        {
            return _file?.Position ?? 0;
        }
        catch (ObjectDisposedException)
        {
            // The file is closed once all of it has moved.
            return part.Bytes;
        }
    }
}
