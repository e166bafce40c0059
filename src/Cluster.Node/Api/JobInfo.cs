using Cluster.Messages;

namespace Cluster.Node.Api;

/// <summary>
/// A job as clients see it. <paramref name="Revision"/> grows with every change. The first
/// <paramref name="ReadyLines"/> lines have their output. <paramref name="CopiedLines"/> kept failing and were copied
/// through untranslated, and they count from 1, as in messages.
/// </summary>
internal sealed record JobInfo(
    string Id,
    string Kind,
    string Status,
    string? Error,
    string Model,
    string ModelVersion,
    DateTimeOffset Created,
    long Revision,
    ProgressInfo Progress,
    long InputLines,
    bool InputClosed,
    long ReadyLines,
    long TasksDone,
    int QueuedTasks,
    long CopiedCount,
    IReadOnlyList<long> CopiedLines
)
{
    public const string Running = "running";
    public const string Finished = "finished";
    public const string Failed = "failed";

    /// <summary>Converts what a job's coordinator reports.</summary>
    public static JobInfo Of(JobSummary job)
    {
        var progress = new ProgressInfo(
            job.Progress.Name,
            job.Progress.Done,
            job.Progress.Total,
            job.Progress.Unit,
            [.. job.Progress.Scores]
        );
        return new JobInfo(
            job.Id,
            job.Kind,
            Status: job.Phase.ToString().ToLowerInvariant(),
            Error: job.Error.Length > 0 ? job.Error : null,
            job.ModelName,
            job.ModelVersion,
            DateTimeOffset.FromUnixTimeSeconds(job.CreatedUnixSeconds),
            job.Revision,
            progress,
            job.InputLines,
            job.InputClosed,
            job.ReadyLines,
            job.TasksDone,
            job.QueuedTasks,
            job.CopiedCount,
            [.. job.CopiedLines.Select(line => line + 1)]
        );
    }
}
