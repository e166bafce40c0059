using System.CommandLine;
using Cluster.Engine.Work;
using Cluster.Node.Api;
using Cluster.Node.Client;

namespace Cluster.Node.Cli;

/// <summary><c>mtc job</c>.</summary>
internal static class JobCommand
{
    public static Command Create() =>
        ClusterCall.WithOptions(
            new Command("job", "Manage the jobs of a cluster.")
            {
                ClusterCall.Create("list", "List the running jobs, then the newest others.", ListAsync),
                ClusterCall.Create(
                    "status",
                    "Show how far a job has come.",
                    async call => Show(call, await call.Cluster.GetJobAsync(call["ID"])),
                    Id()
                ),
                ClusterCall.Create(
                    "watch",
                    "Show a job's progress until it ends. Fails unless it finishes.",
                    WatchAsync,
                    Id()
                ),
                ClusterCall.Create(
                    "cancel",
                    "Stop a job. Running its command again continues it.",
                    async call => Show(call, await call.Cluster.CancelJobAsync(call["ID"])),
                    Id()
                ),
                ClusterCall.Create(
                    "result",
                    "Write a finished job's translations, or its tuned model.json.",
                    ResultAsync,
                    Id()
                ),
                ClusterCall.Create("remove", "Delete a job with its input and output.", RemoveAsync, Id()),
            }
        );

    private static Argument<string> Id() => ClusterCall.Argument("ID", "The job's id, as `mtc job list` shows it.");

    private static async Task ListAsync(ClusterCall call)
    {
        JobInfo[] jobs = await call.Cluster.ListJobsAsync();
        call.Print(jobs, ApiJson.Default.JobInfoArray, Table(jobs));
    }

    private static async Task WatchAsync(ClusterCall call)
    {
        JobInfo job = await call.Cluster.GetJobAsync(call["ID"]);
        using (var progress = new ProgressDisplay())
        {
            WorkContext work = call.Work with { Progress = progress.Report, Note = progress.Note };
            job = await new JobWatcher(call.Cluster, work).FollowAsync(
                job,
                state => JobWatcher.ShowProgress(state, work),
                work.Cancellation
            );
        }

        Show(call, job);
    }

    private static async Task ResultAsync(ClusterCall call)
    {
        await using Stream output = Console.OpenStandardOutput();
        await call.Cluster.CopyResultAsync(call["ID"], output);
    }

    private static async Task RemoveAsync(ClusterCall call) =>
        await call.Cluster.RemoveJobAsync((await call.Cluster.GetJobAsync(call["ID"])).Id);

    private static void Show(ClusterCall call, JobInfo job)
    {
        string?[] notes =
        [
            job.Error,
            job.CopiedCount > 0
                ? $"Lines copied through untranslated ({job.CopiedCount}): {string.Join(", ", job.CopiedLines)}"
                : null,
        ];
        call.Print(
            job,
            ApiJson.Default.JobInfo,
            [.. Table([job]), .. notes.OfType<string>().Select(note => new[] { note })]
        );
    }

    private static string[][] Table(JobInfo[] jobs) =>
        [
            ["ID", "KIND", "MODEL", "STATUS", "CREATED", "DONE"],
            .. jobs.Select(job =>
                new[]
                {
                    job.Id,
                    job.Kind,
                    job.Model,
                    job.Status,
                    $"{job.Created:u}",
                    $"{job.Progress.Done}{(job.Progress.Total > 0 ? $" of {job.Progress.Total}" : "")} {job.Progress.Unit}",
                }
            ),
        ];
}
