using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Cluster.Engine.Training.Teaching;
using Cluster.Node.Api;
using Cluster.Node.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace Cluster.Node.Http;

/// <summary>The routes under <c>/api/v1</c>, one for each call of <see cref="IClusterApi"/>, and two that translate at once.</summary>
internal static class ApiRoutes
{
    private const string Bytes = "application/octet-stream";
    private const string Text = "text/plain";
    private const string Json = "application/json";

    public static void Map(RouteGroupBuilder routes, Func<IClusterApi> api, Func<Interactive> interactive)
    {
        routes.MapGet("status", () => api().GetStatusAsync()).WithSummary("The members and the queue.");

        routes.MapGet("models", () => api().ListModelsAsync()).WithSummary("The pushed models.");
        routes
            .MapGet("models/{name}", async (string name) => Results.Bytes(await api().GetManifestAsync(name), Json))
            .WithSummary("A model's model.json.");
        routes
            .MapPut("models/{name}", async (string name, HttpRequest request) =>
                await api().PublishModelAsync(name, await ReadAsync(request, Limits.ManifestBytes))
            )
            .WithSummary("Points the name at the model.json in the body. Put its parts first.");
        routes
            .MapDelete("models/{name}", (string name) => api().RemoveModelAsync(name))
            .WithSummary("Removes the name. Running jobs keep their version.");
        routes
            .MapGet("models/{name}/changes", (string name) => api().ListChangesAsync(name))
            .WithSummary("What the model has learned, oldest first.");
        routes
            .MapPost("models/{name}/changes", async (string name, HttpRequest request) =>
                await api().LearnAsync(name, await ReadAsync(request, ApiJson.Default.LearnRequest))
            )
            .Accepts<LearnRequest>(Json)
            .WithSummary(
                "Learns corrected sentences, terms or patterns, or undoes a change. Every later request gets the new version."
            );
        routes
            .MapPost("models/{name}/explain", (string name, ExplainRequest request) =>
                interactive().ExplainAsync(name, request)
            )
            .WithSummary(
                "Translates each line of a short text at once, with alternatives, word links and the derivation."
            );
        routes
            .MapPut("models/{name}/document", async (string name, string file, HttpRequest request) =>
                Results.Bytes(
                    await interactive().TranslateAsync(name, file, await ReadAsync(request, Interactive.FileBytes)),
                    Bytes
                )
            )
            .WithSummary("Translates the document in the body at once. `file` is its name, which gives its format.");

        routes
            .MapGet("parts/{hash}", (string hash) => api().GetPartStatusAsync(hash))
            .WithSummary("Whether the cluster holds a part.");
        routes
            .MapPut("parts/{hash}/data", (string hash, HttpRequest request) =>
                api().PutPartAsync(hash, () => Body(request, Limits.PartBytes))
            )
            .WithSummary("Stores a part.");
        routes
            .MapGet("parts/{hash}/data", (string hash, HttpResponse response) =>
                api().CopyPartAsync(hash, Body(response, Bytes))
            )
            .WithSummary("A part's bytes.");

        routes
            .MapPost("translations", async (HttpRequest request) =>
                await api().StartTranslationAsync(await ReadAsync(request, ApiJson.Default.NewTranslation))
            )
            .Accepts<NewTranslation>(Json)
            .WithSummary("Starts or finds a translation job.");
        routes
            .MapPut("models/{name}/tuning", async (string name, HttpRequest request) =>
                await api().StartTuningAsync(name, await ReadAsync(request, Limits.TextRequestBytes))
            )
            .WithSummary("Starts or finds a tuning job, from a request as `mtc tune` writes it.");

        routes.MapGet("jobs", () => api().ListJobsAsync()).WithSummary("Running jobs, then the newest others.");
        routes
            .MapGet("jobs/{id}", (string id, long? after) => api().GetJobAsync(id, after))
            .WithSummary("A job. With `after`, waits up to two seconds for a later revision.");
        routes
            .MapPut("jobs/{id}/input/{first}", async (string id, long first, HttpRequest request) =>
                await api().AppendInputAsync(id, first, await ReadAsync(request, Limits.BatchBytes))
            )
            .WithSummary("Adds the lines in the body. Lines count from 0.");
        routes
            .MapPost("jobs/{id}/close", (string id, long lines) => api().CloseInputAsync(id, lines))
            .WithSummary("Ends the input, which must have that many lines.");
        routes
            .MapGet("jobs/{id}/output/{first}", async (string id, long first, HttpResponse response) =>
            {
                OutputBlock block = await api().GetOutputAsync(id, first);
                response.Headers[OutputBlock.LinesHeader] = block.Lines.ToString(CultureInfo.InvariantCulture);
                await Body(response, Text).WriteAsync(block.Data);
            })
            .WithSummary(
                $"The next block of output. The header {OutputBlock.LinesHeader} says how many lines of input it covers."
            );
        routes
            .MapGet("jobs/{id}/result", (string id, HttpResponse response) =>
                api().CopyResultAsync(id, Body(response, Text))
            )
            .WithSummary("A finished job's output or model.json.");
        routes
            .MapPost("jobs/{id}/cancel", (string id) => api().CancelJobAsync(id))
            .WithSummary("Stops a job, and keeps its finished work.");
        routes
            .MapDelete("jobs/{id}", (string id) => api().RemoveJobAsync(id))
            .WithSummary("Forgets a job with its input and output.");
    }

    private static Stream Body(HttpResponse response, string type)
    {
        response.ContentType = type == Text ? $"{Text}; charset=utf-8" : type;
        return response.Body;
    }

    private static Stream Body(HttpRequest request, long limit)
    {
        request.HttpContext.RequestServices.GetRequiredService<HttpLimits>().AdmitBody(request, limit);
        return request.Body;
    }

    /// <summary>Reads JSON that may hold a whole glossary or many sentences.</summary>
    private static async Task<T> ReadAsync<T>(HttpRequest request, JsonTypeInfo<T> type)
    {
        try
        {
            return JsonSerializer.Deserialize(await ReadAsync(request, Limits.TextRequestBytes), type)
                ?? throw new JsonException("It is null.");
        }
        catch (JsonException e)
        {
            throw new BadHttpRequestException("The body is not the JSON that /api/v1/openapi.json describes.", e);
        }
    }

    private static async Task<byte[]> ReadAsync(HttpRequest request, int limit)
    {
        Stream body = Body(request, limit);
        using var bytes = new MemoryStream((int)(request.ContentLength ?? 0));
        await body.CopyToAsync(bytes);
        return bytes.ToArray();
    }
}
