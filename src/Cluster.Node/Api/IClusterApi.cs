using Cluster.Engine.Adaptation;
using Cluster.Engine.Training.Teaching;

namespace Cluster.Node.Api;

/// <summary>
/// What clients can ask of a cluster, in process or over HTTP. Every call is safe to repeat, and fails with a
/// <see cref="Storage.RefusedException"/>. Lines count from 0.
/// </summary>
internal interface IClusterApi
{
    Task<ClusterInfo> GetStatusAsync();

    Task<ModelInfo[]> ListModelsAsync();

    Task<byte[]> GetManifestAsync(string name);

    /// <summary>Points a name at a manifest, all of whose parts the cluster must hold.</summary>
    Task<ModelInfo> PublishModelAsync(string name, byte[] manifest);

    Task RemoveModelAsync(string name);

    Task<Change[]> ListChangesAsync(string model);

    /// <summary>Returns when the name stands for the changed model. To be safe to repeat, an undoing must give its change's number.</summary>
    Task<LearnedInfo> LearnAsync(string model, LearnRequest change);

    Task<PartStatus> GetPartStatusAsync(string hash);

    /// <summary><paramref name="open"/> is called once for each attempt, and the stream is closed afterwards.</summary>
    Task PutPartAsync(string hash, Func<Stream> open);

    Task CopyPartAsync(string hash, Stream destination);

    /// <summary>Starts the job, resumes it if it failed or was cancelled, and otherwise only describes it.</summary>
    Task<JobInfo> StartTranslationAsync(NewTranslation request);

    /// <summary>The same for tuning. <paramref name="spec"/> is the bytes of a <see cref="Engine.Training.Tuning.TuningSpec"/>.</summary>
    Task<JobInfo> StartTuningAsync(string model, byte[] spec);

    /// <summary>Adds UTF-8 lines, each ended by a line feed, to the <paramref name="first"/> lines that the job has.</summary>
    Task<JobInfo> AppendInputAsync(string job, long first, byte[] lines);

    Task<JobInfo> CloseInputAsync(string job, long lines);

    Task<JobInfo[]> ListJobsAsync();

    /// <summary>With <paramref name="after"/>, waits up to two seconds for the job to move on from that revision.</summary>
    Task<JobInfo> GetJobAsync(string job, long? after = null);

    /// <summary>The output for some lines. <paramref name="first"/> is 0, or where the block before ended.</summary>
    Task<OutputBlock> GetOutputAsync(string job, long first);

    /// <summary>Writes a finished job's whole output, or the model.json that it made.</summary>
    Task CopyResultAsync(string job, Stream destination);

    Task<JobInfo> CancelJobAsync(string job);

    /// <summary>Forgets a job, with its input and output.</summary>
    Task RemoveJobAsync(string job);
}

/// <summary>The output of <paramref name="Lines"/> lines of input.</summary>
internal sealed record OutputBlock(int Lines, ReadOnlyMemory<byte> Data)
{
    public const string LinesHeader = "Mtc-Input-Lines";
}
