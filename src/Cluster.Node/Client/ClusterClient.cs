using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Cluster.Engine.Adaptation;
using Cluster.Engine.Training.Teaching;
using Cluster.Node.Api;
using Cluster.Node.Storage;

namespace Cluster.Node.Client;

/// <summary>A cluster, reached through the HTTP API of one of its core nodes.</summary>
internal sealed class ClusterClient(ApiConnection connection) : IClusterApi
{
    /// <summary>Runs a command against the cluster at <paramref name="target"/>.</summary>
    public static async Task UseAsync(
        ClusterTarget target,
        Engine.Work.WorkContext work,
        Func<IClusterApi, Task> command
    )
    {
        using var connection = new ApiConnection(target, work);
        await RefusedException.ForUserAsync(() => command(new ClusterClient(connection)));
    }

    public Task<ClusterInfo> GetStatusAsync() =>
        connection.JsonAsync(HttpMethod.Get, "status", ApiJson.Default.ClusterInfo);

    public Task<ModelInfo[]> ListModelsAsync() =>
        connection.JsonAsync(HttpMethod.Get, "models", ApiJson.Default.ModelInfoArray);

    public Task<byte[]> GetManifestAsync(string name) =>
        connection.SendAsync(HttpMethod.Get, Model(name), null, response => response.Content.ReadAsByteArrayAsync());

    public Task<ModelInfo> PublishModelAsync(string name, byte[] manifest) =>
        connection.JsonAsync(HttpMethod.Put, Model(name), ApiJson.Default.ModelInfo, () =>
            new ByteArrayContent(manifest)
        );

    public Task RemoveModelAsync(string name) =>
        connection.SendAsync(HttpMethod.Delete, Model(name), null, Task.FromResult);

    public Task<Change[]> ListChangesAsync(string model) =>
        connection.JsonAsync(HttpMethod.Get, $"{Model(model)}/changes", ApiJson.Default.ChangeArray);

    public Task<LearnedInfo> LearnAsync(string model, LearnRequest change) =>
        connection.JsonAsync(
            HttpMethod.Post,
            $"{Model(model)}/changes",
            ApiJson.Default.LearnedInfo,
            () => Json(change, ApiJson.Default.LearnRequest),
            slow: true
        );

    public Task<PartStatus> GetPartStatusAsync(string hash) =>
        connection.JsonAsync(HttpMethod.Get, $"parts/{hash}", ApiJson.Default.PartStatus);

    public Task PutPartAsync(string hash, Func<Stream> open) =>
        connection.SendAsync(
            HttpMethod.Put,
            $"parts/{hash}/data",
            () => new StreamContent(open(), Limits.ChunkBytes),
            Task.FromResult,
            slow: true
        );

    public Task CopyPartAsync(string hash, Stream destination) =>
        connection.CopyAsync($"parts/{hash}/data", destination);

    public Task<JobInfo> StartTranslationAsync(NewTranslation request) =>
        JobAsync(HttpMethod.Post, "translations", () => Json(request, ApiJson.Default.NewTranslation));

    public Task<JobInfo> StartTuningAsync(string model, byte[] spec) =>
        JobAsync(HttpMethod.Put, $"{Model(model)}/tuning", () => new ByteArrayContent(spec));

    public Task<JobInfo> AppendInputAsync(string job, long first, byte[] lines) =>
        JobAsync(HttpMethod.Put, $"{Job(job)}/input/{first}", () => new ByteArrayContent(lines));

    public Task<JobInfo> CloseInputAsync(string job, long lines) =>
        JobAsync(HttpMethod.Post, $"{Job(job)}/close?lines={lines}");

    public Task<JobInfo[]> ListJobsAsync() =>
        connection.JsonAsync(HttpMethod.Get, "jobs", ApiJson.Default.JobInfoArray);

    public Task<JobInfo> GetJobAsync(string job, long? after = null) =>
        JobAsync(HttpMethod.Get, after is null ? Job(job) : $"{Job(job)}?after={after}");

    public Task<OutputBlock> GetOutputAsync(string job, long first) =>
        connection.SendAsync(HttpMethod.Get, $"{Job(job)}/output/{first}", null, async response => new OutputBlock(
            int.Parse(response.Headers.GetValues(OutputBlock.LinesHeader).First(), CultureInfo.InvariantCulture),
            await response.Content.ReadAsByteArrayAsync()
        ));

    public Task CopyResultAsync(string job, Stream destination) =>
        connection.CopyAsync($"{Job(job)}/result", destination);

    public Task<JobInfo> CancelJobAsync(string job) => JobAsync(HttpMethod.Post, $"{Job(job)}/cancel");

    public Task RemoveJobAsync(string job) => connection.SendAsync(HttpMethod.Delete, Job(job), null, Task.FromResult);

    // With its length declared, so that the node need not make room for the most that it could be.
    private static ByteArrayContent Json<T>(T value, JsonTypeInfo<T> type) =>
        new(JsonSerializer.SerializeToUtf8Bytes(value, type)) { Headers = { ContentType = new("application/json") } };

    // Checked here as well as there, because they become part of a URL.
    private static string Model(string name) => $"models/{Entities.CheckModelName(name)}";

    private static string Job(string id) => $"jobs/{Entities.CheckJobId(id)}";

    private Task<JobInfo> JobAsync(HttpMethod method, string route, Func<HttpContent>? body = null) =>
        connection.JsonAsync(method, route, ApiJson.Default.JobInfo, body);
}
