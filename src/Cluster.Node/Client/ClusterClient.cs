using System.Globalization;
using System.Net.Http.Headers;
using System.Net.Mime;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Cluster.Engine.Adaptation;
using Cluster.Engine.Training.Teaching;
using Cluster.Engine.Work;
using Cluster.Node.Api;
using Cluster.Node.Storage;

namespace Cluster.Node.Client;

/// <summary>A cluster, reached through the HTTP API of one of its core nodes. Each call is one of its routes.</summary>
internal sealed class ClusterClient(ApiConnection connection) : IClusterApi
{
    /// <summary>Runs a command against a cluster, and turns the cluster's refusals into errors for the user.</summary>
    public static async Task UseAsync(ClusterTarget target, WorkContext work, Func<IClusterApi, Task> command)
    {
        using var connection = new ApiConnection(target, work);
        await RefusedException.ForUserAsync(() => command(new ClusterClient(connection)));
    }

    public Task<ClusterInfo> GetStatusAsync() => connection.SendAsync(Get("status"), ApiJson.Default.ClusterInfo);

    public Task<ModelInfo[]> ListModelsAsync() => connection.SendAsync(Get("models"), ApiJson.Default.ModelInfoArray);

    public Task<byte[]> GetManifestAsync(string name) =>
        connection.SendAsync(Get(ModelRoute(name)), response => response.Content.ReadAsByteArrayAsync());

    public Task<ModelInfo> PublishModelAsync(string name, byte[] manifest) =>
        connection.SendAsync(Put(ModelRoute(name), manifest), ApiJson.Default.ModelInfo);

    public Task RemoveModelAsync(string name) =>
        connection.SendAsync(new ApiRequest(HttpMethod.Delete, ModelRoute(name)));

    public Task<Change[]> ListChangesAsync(string model) =>
        connection.SendAsync(Get($"{ModelRoute(model)}/changes"), ApiJson.Default.ChangeArray);

    public Task<LearnedInfo> LearnAsync(string model, LearnRequest change)
    {
        ApiRequest request = PostJson($"{ModelRoute(model)}/changes", change, ApiJson.Default.LearnRequest);
        return connection.SendAsync(WithoutTimeout(request), ApiJson.Default.LearnedInfo);
    }

    public Task<PartStatus> GetPartStatusAsync(string hash) =>
        connection.SendAsync(Get($"parts/{hash}"), ApiJson.Default.PartStatus);

    public Task PutPartAsync(string hash, Func<Stream> open)
    {
        var request = new ApiRequest(HttpMethod.Put, $"parts/{hash}/data", () =>
            new StreamContent(open(), Limits.ChunkBytes)
        );
        return connection.SendAsync(WithoutTimeout(request));
    }

    public Task CopyPartAsync(string hash, Stream destination) =>
        connection.DownloadAsync($"parts/{hash}/data", destination);

    public Task<JobInfo> StartTranslationAsync(NewTranslation request) =>
        SendForJobAsync(PostJson("translations", request, ApiJson.Default.NewTranslation));

    public Task<JobInfo> StartTuningAsync(string model, byte[] spec) =>
        SendForJobAsync(Put($"{ModelRoute(model)}/tuning", spec));

    public Task<JobInfo> AppendInputAsync(string job, long first, byte[] lines) =>
        SendForJobAsync(Put($"{JobRoute(job)}/input/{first}", lines));

    public Task<JobInfo> CloseInputAsync(string job, long lines) =>
        SendForJobAsync(new ApiRequest(HttpMethod.Post, $"{JobRoute(job)}/close?lines={lines}"));

    public Task<JobInfo[]> ListJobsAsync() => connection.SendAsync(Get("jobs"), ApiJson.Default.JobInfoArray);

    public Task<JobInfo> GetJobAsync(string job, long? after = null)
    {
        // The node holds the answer back briefly, until the job has moved past the revision that the caller last saw.
        string query = after is null ? "" : $"?after={after}";
        return SendForJobAsync(Get(JobRoute(job) + query));
    }

    public Task<OutputBlock> GetOutputAsync(string job, long first) =>
        connection.SendAsync(Get($"{JobRoute(job)}/output/{first}"), ReadOutputBlockAsync);

    public Task CopyResultAsync(string job, Stream destination) =>
        connection.DownloadAsync($"{JobRoute(job)}/result", destination);

    public Task<JobInfo> CancelJobAsync(string job) =>
        SendForJobAsync(new ApiRequest(HttpMethod.Post, $"{JobRoute(job)}/cancel"));

    public Task RemoveJobAsync(string job) => connection.SendAsync(new ApiRequest(HttpMethod.Delete, JobRoute(job)));

    // Names and ids are checked here as well as on the node, because they become part of a URL.
    private static string ModelRoute(string name) => $"models/{Entities.CheckModelName(name)}";

    private static string JobRoute(string id) => $"jobs/{Entities.CheckJobId(id)}";

    private static ApiRequest Get(string route) => new(HttpMethod.Get, route);

    private static ApiRequest Put(string route, byte[] body) =>
        new(HttpMethod.Put, route, () => new ByteArrayContent(body));

    /// <summary>
    /// The JSON is serialised first, and not streamed, so that the request declares its length. Otherwise the node
    /// would have to make room for the largest body that the route allows.
    /// </summary>
    private static ApiRequest PostJson<T>(string route, T value, JsonTypeInfo<T> type)
    {
        byte[] json = JsonSerializer.SerializeToUtf8Bytes(value, type);
        HttpContent Body()
        {
            var content = new ByteArrayContent(json);
            content.Headers.ContentType = new MediaTypeHeaderValue(MediaTypeNames.Application.Json);
            return content;
        }

        return new ApiRequest(HttpMethod.Post, route, Body);
    }

    private static ApiRequest WithoutTimeout(ApiRequest request) => request with { Timeout = Timeout.InfiniteTimeSpan };

    private static async Task<OutputBlock> ReadOutputBlockAsync(HttpResponseMessage response)
    {
        string header = response.Headers.GetValues(OutputBlock.LinesHeader).First();
        int lines = int.Parse(header, CultureInfo.InvariantCulture);
        return new OutputBlock(lines, await response.Content.ReadAsByteArrayAsync());
    }

    private Task<JobInfo> SendForJobAsync(ApiRequest request) => connection.SendAsync(request, ApiJson.Default.JobInfo);
}
