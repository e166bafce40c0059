using System.Globalization;
using System.Runtime.ExceptionServices;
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
        ExecutionContext? callersContext = ExecutionContext.Capture();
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
        finally
        {
            RestoreCulture(callersContext, callersCulture);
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
        try
        {
            return Run(() => call(work));
        }
        catch (HandlerFailedException stopped)
        {
            stopped.Failure.Throw();
            throw;
        }
    }

    /// <summary>
    /// Assigning the old culture would pin it, and the caller's thread would no longer follow the process's default.
    /// Restoring the execution context does not. There is no context only if the caller has suppressed its flow.
    /// </summary>
    private static void RestoreCulture(ExecutionContext? callersContext, CultureInfo callersCulture)
    {
        if (callersContext is null)
        {
            CultureInfo.CurrentCulture = callersCulture;
        }
        else
        {
            ExecutionContext.Restore(callersContext);
        }
    }

    /// <summary>
    /// Carries an exception of the caller's handler out through the engine. The engine takes it for a cancellation, and
    /// so keeps its finished work for the next call.
    /// </summary>
    private sealed class HandlerFailedException(Exception failure) : OperationCanceledException
    {
        public ExceptionDispatchInfo Failure { get; } = ExceptionDispatchInfo.Capture(failure);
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
                catch (Exception failure)
                {
                    throw new HandlerFailedException(failure);
                }
                finally
                {
                    CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
                }
            }
        }
    }
}
