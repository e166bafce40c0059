using Cluster.Engine.Adaptation;
using Cluster.Engine.Training.Teaching;
using Cluster.Node.Storage;

namespace Cluster.Node.Api;

/// <summary>
/// The cluster's API as any core node serves it. Each call goes to the service for its subject, which turns it into
/// messages to entities. The services keep no state. Large data goes straight to and from the database, and the entity
/// that it belongs to hears only that it is there.
/// </summary>
internal sealed class Gateway : IClusterApi
{
    private readonly StatusService _status;
    private readonly PartService _parts;
    private readonly ModelService _models;
    private readonly JobService _jobs;
    private readonly TranslationService _translations;
    private readonly TuningService _tuning;
    private readonly ChangeService _changes;

    /// <param name="entities">The cluster's owners, jobs and catalog.</param>
    /// <param name="store">The database's table of large data.</param>
    /// <param name="scratchFolder">Where a part waits while it is checked or read.</param>
    /// <param name="describeMembers">Lists the cluster's nodes.</param>
    public Gateway(Entities entities, ChunkStore store, string scratchFolder, Func<Task<MemberInfo[]>> describeMembers)
    {
        _status = new StatusService(entities, describeMembers);
        _parts = new PartService(entities, store, scratchFolder);
        _models = new ModelService(entities, _parts);
        _jobs = new JobService(entities, store);
        _translations = new TranslationService(_models, _jobs);
        _tuning = new TuningService(entities, _models, _jobs);
        _changes = new ChangeService(_models, _parts, _jobs);
    }

    public Task<ClusterInfo> GetStatusAsync() => _status.GetStatusAsync();

    public Task<ClusterLoad> GetLoadAsync() => _status.GetLoadAsync();

    public Task<ModelInfo[]> ListModelsAsync() => _models.ListAsync();

    public Task<byte[]> GetManifestAsync(string name) => _models.GetManifestAsync(name);

    public Task<ModelInfo> PublishModelAsync(string name, byte[] manifest) => _models.PublishAsync(name, manifest);

    public Task RemoveModelAsync(string name) => _models.RemoveAsync(name);

    public Task<Change[]> ListChangesAsync(string model) => _changes.ListAsync(model);

    public Task<LearnedInfo> LearnAsync(string model, LearnRequest change) => _changes.LearnAsync(model, change);

    public Task<PartStatus> GetPartStatusAsync(string hash) => _parts.GetStatusAsync(hash);

    public Task PutPartAsync(string hash, Func<Stream> open) => _parts.PutAsync(hash, open);

    public Task CopyPartAsync(string hash, Stream destination) => _parts.CopyAsync(hash, destination);

    public Task<JobInfo> StartTranslationAsync(NewTranslation request) => _translations.StartAsync(request);

    public Task<JobInfo> StartTuningAsync(string model, byte[] spec) => _tuning.StartAsync(model, spec);

    public Task<JobInfo> AppendInputAsync(string job, long first, byte[] lines) =>
        _translations.AppendInputAsync(job, first, lines);

    public Task<JobInfo> CloseInputAsync(string job, long lines) => _translations.CloseInputAsync(job, lines);

    public Task<JobInfo[]> ListJobsAsync() => _jobs.ListAsync();

    public async Task<JobInfo> GetJobAsync(string job, long? after = null) =>
        JobInfo.Of(await _jobs.GetAsync(job, after));

    public Task<OutputBlock> GetOutputAsync(string job, long first) => _jobs.GetOutputAsync(job, first);

    public Task CopyResultAsync(string job, Stream destination) => _jobs.CopyResultAsync(job, destination);

    public Task<JobInfo> CancelJobAsync(string job) => _jobs.CancelAsync(job);

    public Task RemoveJobAsync(string job) => _jobs.RemoveAsync(job);
}
