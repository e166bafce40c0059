using System.Globalization;
using System.Net.Mime;
using Cluster.Engine.Training.Teaching;
using Cluster.Node.Api;
using Cluster.Node.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace Cluster.Node.Http;

/// <summary>
/// The routes under <c>/api/v1</c>: one for each call of <see cref="IClusterApi"/>, and two for
/// <see cref="QuickTranslator"/>. Their summaries appear in the OpenAPI document.
/// <para>
/// <see cref="Api"/> and <see cref="Translator"/> refuse the request while the node is not ready. A route with a large
/// body gets them before it reads the body, so that such a node refuses an upload without receiving it. A small JSON
/// body is left to ASP.NET's binding. <see cref="Limits"/> has the size of each.
/// </para>
/// </summary>
internal sealed class ApiRoutes(IServedNode node)
{
    /// <summary>Without it, the OpenAPI document would list the routes under the name of this class.</summary>
    private const string OpenApiTag = "mtc";

    private const string Bytes = MediaTypeNames.Application.Octet;
    private const string Json = MediaTypeNames.Application.Json;
    private const string Utf8Text = "text/plain; charset=utf-8";

    private IClusterApi Api => node.Services.Gateway;

    private QuickTranslator Translator => node.Services.Translator;

    public void Map(RouteGroupBuilder routes)
    {
        routes.WithTags(OpenApiTag);
        routes.MapGet("status", () => Api.GetStatusAsync()).WithSummary("The members and the queue.");
        MapModels(routes);
        MapChanges(routes);
        MapQuickTranslation(routes);
        MapParts(routes);
        MapNewJobs(routes);
        MapJobs(routes);
    }

    private void MapModels(RouteGroupBuilder routes)
    {
        routes.MapGet("models", () => Api.ListModelsAsync()).WithSummary("The pushed models.");
        routes
            .MapGet("models/{name}", async (string name) => Results.Bytes(await Api.GetManifestAsync(name), Json))
            .WithSummary("A model's model.json.");
        routes
            .MapPut("models/{name}", async (string name, HttpRequest request) =>
                await Api.PublishModelAsync(name, await request.ReadBytesAsync(Limits.ManifestBytes))
            )
            .WithSummary("Points the name at the model.json in the body. Put its parts first.");
        routes
            .MapDelete("models/{name}", (string name) => Api.RemoveModelAsync(name))
            .WithSummary("Removes the name. Running jobs keep their version.");
    }

    private void MapChanges(RouteGroupBuilder routes)
    {
        routes
            .MapGet("models/{name}/changes", (string name) => Api.ListChangesAsync(name))
            .WithSummary("What the model has learned, oldest first.");
        routes
            .MapPost("models/{name}/changes", async (string name, HttpRequest request) =>
                await Api.LearnAsync(name, await request.ReadLargeJsonAsync(ApiJson.Default.LearnRequest))
            )
            .Accepts<LearnRequest>(Json)
            .WithSummary(
                "Learns corrected sentences, terms or patterns, or undoes a change. "
                    + "Every later request gets the new version."
            );
    }

    private void MapQuickTranslation(RouteGroupBuilder routes)
    {
        routes
            .MapPost("models/{name}/explain", (string name, ExplainRequest request) =>
                Translator.ExplainAsync(name, request)
            )
            .WithSummary(
                "Translates each line of a short text at once, with alternatives, word links and the derivation."
            );
        routes
            .MapPut("models/{name}/document", (string name, string file, HttpRequest request) =>
                TranslateDocumentAsync(name, file, request)
            )
            .WithSummary("Translates the document in the body at once. `file` is its name, which gives its format.");
    }

    private void MapParts(RouteGroupBuilder routes)
    {
        routes
            .MapGet("parts/{hash}", (string hash) => Api.GetPartStatusAsync(hash))
            .WithSummary("Whether the cluster holds a part.");
        routes
            .MapPut("parts/{hash}/data", (string hash, HttpRequest request) =>
                Api.PutPartAsync(hash, () => request.OpenBody(Limits.PartBytes))
            )
            .WithSummary("Stores a part.");
        routes
            .MapGet("parts/{hash}/data", (string hash, HttpResponse response) =>
                Api.CopyPartAsync(hash, BodyOf(response, Bytes))
            )
            .WithSummary("A part's bytes.");
    }

    private void MapNewJobs(RouteGroupBuilder routes)
    {
        routes
            .MapPost("translations", async (HttpRequest request) =>
                await Api.StartTranslationAsync(await request.ReadLargeJsonAsync(ApiJson.Default.NewTranslation))
            )
            .Accepts<NewTranslation>(Json)
            .WithSummary("Starts a translation job, or finds the one with the same `key`, model version and settings.");
        routes
            .MapPut("models/{name}/tuning", async (string name, HttpRequest request) =>
                await Api.StartTuningAsync(name, await request.ReadBytesAsync(Limits.TextRequestBytes))
            )
            .WithSummary("Starts or finds a tuning job, from a request as `mtc tune` writes it.");
    }

    private void MapJobs(RouteGroupBuilder routes)
    {
        routes.MapGet("jobs", () => Api.ListJobsAsync()).WithSummary("Running jobs, then the newest others.");
        routes
            .MapGet("jobs/{id}", (string id, long? after) => Api.GetJobAsync(id, after))
            .WithSummary("A job. With `after`, waits up to two seconds for its `revision` to pass that number.");
        routes
            .MapPut("jobs/{id}/input/{first}", async (string id, long first, HttpRequest request) =>
                await Api.AppendInputAsync(id, first, await request.ReadBytesAsync(Limits.BatchBytes))
            )
            .WithSummary("Adds the lines in the body. Lines count from 0.");
        routes
            .MapPost("jobs/{id}/close", (string id, long lines) => Api.CloseInputAsync(id, lines))
            .WithSummary("Ends the input, which must have that many lines.");
        routes
            .MapGet("jobs/{id}/output/{first}", (string id, long first, HttpResponse response) =>
                WriteOutputAsync(id, first, response)
            )
            .WithSummary(
                $"The next block of output. The header {OutputBlock.LinesHeader} "
                    + "says how many lines of input it covers. `first` must be below the job's `ready_lines`."
            );
        routes
            .MapGet("jobs/{id}/result", (string id, HttpResponse response) =>
                Api.CopyResultAsync(id, BodyOf(response, Utf8Text))
            )
            .WithSummary("A finished job's output or model.json.");
        routes
            .MapPost("jobs/{id}/cancel", (string id) => Api.CancelJobAsync(id))
            .WithSummary("Stops a job, and keeps its finished work.");
        routes
            .MapDelete("jobs/{id}", (string id) => Api.RemoveJobAsync(id))
            .WithSummary("Forgets a job with its input and output.");
    }

    private async Task<IResult> TranslateDocumentAsync(string model, string fileName, HttpRequest request)
    {
        // This comes first, so that a node which is not ready refuses the document unread.
        QuickTranslator translator = Translator;
        byte[] document = await request.ReadBytesAsync(QuickTranslator.MostFileBytes);
        return Results.Bytes(await translator.TranslateDocumentAsync(model, fileName, document), Bytes);
    }

    private async Task WriteOutputAsync(string job, long first, HttpResponse response)
    {
        OutputBlock block = await Api.GetOutputAsync(job, first);
        response.Headers[OutputBlock.LinesHeader] = block.Lines.ToString(CultureInfo.InvariantCulture);
        await BodyOf(response, Utf8Text).WriteAsync(block.Data);
    }

    private static Stream BodyOf(HttpResponse response, string contentType)
    {
        response.ContentType = contentType;
        return response.Body;
    }
}
