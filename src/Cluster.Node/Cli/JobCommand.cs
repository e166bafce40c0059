using System.CommandLine;
using Cluster.Engine.Work;
using Cluster.Node.Api;
using Cluster.Node.Client;

namespace Cluster.Node.Cli;

/// <summary><c>mtc job</c>: lists, follows, cancels and removes a cluster's jobs, and fetches their results.</summary>
internal sealed class JobCommand : ClusterCommand
{
    private readonly Argument<string> _id = new("ID") { Description = "The job's id, as `mtc job list` shows it." };

    public JobCommand()
        : base("job", "Manage the jobs of a cluster.")
    {
        AddSubcommand("list", "List the running jobs, then the newest others.", ListAsync);
        AddSubcommand("status", "Show how far a job has come.", StatusAsync, _id);
        AddSubcommand("watch", "Show a job's progress until it ends. Fails unless it finishes.", WatchAsync, _id);
        AddSubcommand("cancel", "Stop a job. Running its command again continues it.", CancelAsync, _id);
        AddSubcommand("result", "Write a finished job's translations, or its tuned model.json.", ResultAsync, _id);
        AddSubcommand("remove", "Delete a job with its input and output.", RemoveAsync, _id);
    }

    private static async Task ListAsync(ClusterCall call)
    {
        JobInfo[] jobs = await call.Cluster.ListJobsAsync();
        call.Print(jobs, ApiJson.Default.JobInfoArray, TableOf(jobs));
    }

    private async Task StatusAsync(ClusterCall call) => Show(call, await call.Cluster.GetJobAsync(IdOf(call)));

    private async Task WatchAsync(ClusterCall call)
    {
        JobInfo job = await call.Cluster.GetJobAsync(IdOf(call));
        using (var progress = new ProgressDisplay())
        {
            WorkContext work = call.Work with { Progress = progress.Report, Note = progress.Note };
            var watcher = new JobWatcher(call.Cluster, work);
            job = await watcher.FollowAsync(
                job,
                state => JobWatcher.ShowProgressAndPauseAsync(state, work),
                work.Cancellation
            );
        }

        Show(call, job);
    }

    private async Task CancelAsync(ClusterCall call) => Show(call, await call.Cluster.CancelJobAsync(IdOf(call)));

    private async Task ResultAsync(ClusterCall call)
    {
        await using Stream output = Console.OpenStandardOutput();
        await call.Cluster.CopyResultAsync(IdOf(call), output);
    }

    private async Task RemoveAsync(ClusterCall call)
    {
        // Asking for the job first makes a wrong id an error.
        JobInfo job = await call.Cluster.GetJobAsync(IdOf(call));
        await call.Cluster.RemoveJobAsync(job.Id);
    }

    private string IdOf(ClusterCall call) => call.Arguments.GetRequiredValue(_id);

    private static void Show(ClusterCall call, JobInfo job)
    {
        ColumnTable table = TableOf([job]);
        if (job.Error is not null)
        {
            table.AddRow(job.Error);
        }

        if (job.CopiedCount > 0)
        {
            table.AddRow(
                $"Lines copied through untranslated ({job.CopiedCount}): {string.Join(", ", job.CopiedLines)}"
            );
        }

        call.Print(job, ApiJson.Default.JobInfo, table);
    }

    private static ColumnTable TableOf(JobInfo[] jobs)
    {
        var table = new ColumnTable("ID", "KIND", "MODEL", "STATUS", "CREATED", "DONE");
        foreach (JobInfo job in jobs)
        {
            table.AddRow(job.Id, job.Kind, job.Model, job.Status, $"{job.Created:u}", Describe(job.Progress));
        }

        return table;
    }

    private static string Describe(ProgressInfo progress) =>
        progress.Total > 0
            ? $"{progress.Done} of {progress.Total} {progress.Unit}"
            : $"{progress.Done} {progress.Unit}";
}
