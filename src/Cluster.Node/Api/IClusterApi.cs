using Cluster.Engine.Adaptation;
using Cluster.Engine.Training.Teaching;
using Cluster.Engine.Training.Tuning;
using Cluster.Node.Storage;

namespace Cluster.Node.Api;

/// <summary>
/// What clients can ask of a cluster, in process or over HTTP. Every call is safe to repeat, and fails with a
/// <see cref="RefusedException"/>. Lines count from 0.
/// </summary>
internal interface IClusterApi
{
    Task<ClusterInfo> GetStatusAsync();

    Task<ModelInfo[]> ListModelsAsync();

    /// <summary>The model.json of the version that the name stands for.</summary>
    Task<byte[]> GetManifestAsync(string name);

    /// <summary>Points a name at a manifest, all of whose parts the cluster must hold.</summary>
    Task<ModelInfo> PublishModelAsync(string name, byte[] manifest);

    Task RemoveModelAsync(string name);

    /// <summary>What the model has learned, oldest first.</summary>
    Task<Change[]> ListChangesAsync(string model);

    /// <summary>
    /// Returns when the name stands for the changed model. To be safe to repeat, a request to undo must give the number
    /// of its change.
    /// </summary>
    Task<LearnedInfo> LearnAsync(string model, LearnRequest change);

    Task<PartStatus> GetPartStatusAsync(string hash);

    /// <summary>
    /// Stores a part. <paramref name="open"/> is called once for each attempt, and the stream is closed afterwards.
    /// </summary>
    Task PutPartAsync(string hash, Func<Stream> open);

    Task CopyPartAsync(string hash, Stream destination);

    /// <summary>Starts the job, resumes it if it failed or was cancelled, and otherwise only describes it.</summary>
    Task<JobInfo> StartTranslationAsync(NewTranslation request);

    /// <summary>
    /// Starts, resumes or describes a tuning job. <paramref name="spec"/> is the bytes of a <see cref="TuningSpec"/>.
    /// </summary>
    Task<JobInfo> StartTuningAsync(string model, byte[] spec);

    /// <summary>
    /// Adds UTF-8 lines, each ended by a line feed, after the <paramref name="first"/> lines that the job has.
    /// </summary>
    Task<JobInfo> AppendInputAsync(string job, long first, byte[] lines);

    /// <summary>Ends a job's input, which must have that many lines.</summary>
    Task<JobInfo> CloseInputAsync(string job, long lines);

    /// <summary>The running jobs, then the newest others.</summary>
    Task<JobInfo[]> ListJobsAsync();

    /// <summary>
    /// Describes a job. With <paramref name="after"/>, it first waits up to two seconds for the job to move on from
    /// that revision.
    /// </summary>
    Task<JobInfo> GetJobAsync(string job, long? after = null);

    /// <summary>The output for some lines. <paramref name="first"/> is 0, or where the block before ended.</summary>
    Task<OutputBlock> GetOutputAsync(string job, long first);

    /// <summary>Writes a finished job's whole output, or the model.json that it made.</summary>
    Task CopyResultAsync(string job, Stream destination);

    /// <summary>Stops a job, and keeps the work that it has finished.</summary>
    Task<JobInfo> CancelJobAsync(string job);

    /// <summary>Forgets a job, with its input and output.</summary>
    Task RemoveJobAsync(string job);
}
