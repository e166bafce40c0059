using Cluster.Engine.Work;

namespace Cluster.Engine.Models;

/// <summary>
/// Lets one writer at a time replace a folder's manifest, and one run at a time tune it. Readers never wait, and a
/// killed writer's lock is free at once.
/// </summary>
internal static class ModelLock
{
    private const int PauseMilliseconds = 25;
    private const int PausesBeforeNote = 80;

    // What opening a file fails with while another process holds it.
    private const int WouldBlockOnLinux = 11;
    private const int WouldBlockOnMacOs = 35;
    private const int SharingViolationOnWindows = unchecked((int)0x80070020);

    /// <summary>Waits for the lock on the manifest, which lasts until the result is disposed.</summary>
    public static IDisposable Take(string folder, WorkContext work) => Take(folder, ".lock", work);

    /// <summary>
    /// Waits for the lock on tuning's checkpoints. It is a separate one, so a model can learn while it is tuned.
    /// </summary>
    public static IDisposable TakeForTuning(string folder, WorkContext work) => Take(folder, ".tuning.lock", work);

    private static FileStream Take(string folder, string lockName, WorkContext work)
    {
        for (int pauses = 0; ; pauses++)
        {
            try
            {
                return new FileStream(
                    Path.Combine(folder, lockName),
                    FileMode.OpenOrCreate,
                    FileAccess.Write,
                    FileShare.None,
                    bufferSize: 0,
                    FileOptions.DeleteOnClose
                );
            }
            catch (IOException e) when (IsHeld(e))
            {
                if (pauses == PausesBeforeNote)
                {
                    work.Note($"Waiting for another mtc that is changing {folder}.");
                }

                work.Cancellation.ThrowIfCancellationRequested();
                Thread.Sleep(PauseMilliseconds);
            }
        }
    }

    private static bool IsHeld(IOException failure) =>
        failure.HResult is WouldBlockOnLinux or WouldBlockOnMacOs or SharingViolationOnWindows;
}
