using System.Globalization;
using Cluster.Engine.Work;

namespace Cluster.Engine.Library;

/// <summary>
/// The one way from the public API into the engine, which every call takes, also for each line of a stream. It words
/// errors and notes for a program instead of the command line. It also runs the engine in the invariant culture, as
/// <c>mtc</c> does, so that the caller's culture cannot change how a number is read or written.
/// </summary>
internal static class LibraryCall
{
    /// <summary>Runs work that reports nothing and cannot be cancelled.</summary>
    public static T Run<T>(Func<T> call)
    {
        CultureInfo callersCulture = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            return call();
        }
        catch (MtcException error)
        {
            throw error.For(Audience.Library);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new MtcException(
                $"{error.Message.TrimEnd('.')}. Check the path, its permissions and the free space, then try again.",
                error
            );
        }
        finally
        {
            CultureInfo.CurrentCulture = callersCulture;
        }
    }

    /// <summary>Runs work with the threads, progress and notes that the caller's options name.</summary>
    public static T Run<T>(Func<WorkContext, T> call, WorkOptions options, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var callbacks = new Callbacks(options);
        var work = new WorkContext
        {
            Threads = options.Threads,
            Progress = callbacks.Report,
            Note = callbacks.Note,
            Audience = Audience.Library,
            Cancellation = cancellation,
        };
        return Run(() => call(work));
    }

    /// <summary>Calls the caller's handlers one at a time, and in the caller's own culture.</summary>
    private sealed class Callbacks(WorkOptions options)
    {
        private readonly CultureInfo _callersCulture = CultureInfo.CurrentCulture;
        private readonly Lock _oneAtATime = new();

        public void Report(WorkProgress progress)
        {
            if (options.Progress is { } handler)
            {
                Invoke(handler.Report, new ProgressReport(progress));
            }
        }

        public void Note(string note)
        {
            if (options.OnNote is { } handler)
            {
                Invoke(handler, note);
            }
        }

        private void Invoke<T>(Action<T> handler, T argument)
        {
            lock (_oneAtATime)
            {
                CultureInfo.CurrentCulture = _callersCulture;
                try
                {
                    handler(argument);
                }
                finally
                {
                    CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
                }
            }
        }
    }
}
