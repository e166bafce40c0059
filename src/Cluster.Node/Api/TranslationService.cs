using System.Text.Unicode;
using Cluster.Engine;
using Cluster.Engine.Adaptation;
using Cluster.Engine.Documents;
using Cluster.Engine.Models;
using Cluster.Engine.Translating;
using Cluster.Messages;
using Cluster.Node.Jobs;
using Cluster.Node.Storage;

namespace Cluster.Node.Api;

/// <summary>
/// Starts translation jobs and gives them their input. A client sends the input in batches of lines, in order, and then
/// closes it. Workers begin with the first batch.
/// </summary>
internal sealed class TranslationService(ModelService models, JobService jobs)
{
    private const byte LineFeed = (byte)'\n';

    public async Task<JobInfo> StartAsync(NewTranslation request)
    {
        TranslationSettings settings = CheckAndNormalize(request.Settings ?? new TranslationSettings());
        ModelVersion model = await models.GetAsync(request.Model);
        settings.Check(ModelManifest.Parse(model.Manifest.Memory, request.Model));
        var definition = new JobDefinition
        {
            Kind = TranslationKind.Name,
            ModelName = request.Model,
            Manifest = model.Manifest,
            TaskBytes = TranslationKind.TaskBytes(settings),
        };
        string key = request.Key ?? Guid.NewGuid().ToString();
        return JobInfo.Of(await jobs.StartAsync(definition, TranslationKind.ToRequest(settings), key));
    }

    public async Task<JobInfo> AppendInputAsync(string job, long first, byte[] lines)
    {
        CheckBatch(first, lines);
        JobSummary before = await jobs.GetAsync(job);
        if (first > before.InputLines)
        {
            throw new RefusedException(
                RefusalKind.Conflict,
                $"Job {job} has {before.InputLines} lines, so its next batch starts there and not at {first}."
            );
        }

        var append = new AppendInput { First = first };
        bool isNextBatch = first == before.InputLines && !before.InputClosed;
        if (isNextBatch)
        {
            JobDefinition definition = await jobs.GetDefinitionAsync(job);
            int[] linesPerTask = await jobs.DataOf(job).WriteInputAsync(first, lines, definition.TaskBytes);
            append.Counts.Add(linesPerTask);
        }
        else
        {
            // Nothing is stored. The coordinator acknowledges the batch if it is a repeat, and otherwise refuses it.
            append.Counts.Add(lines.AsSpan().Count(LineFeed));
        }

        return JobInfo.Of(await jobs.SendAsync(job, append));
    }

    public async Task<JobInfo> CloseInputAsync(string job, long lines) =>
        JobInfo.Of(await jobs.SendAsync(job, new CloseInput { Lines = lines }));

    /// <summary>Settings may come from any client's JSON, so they have not passed the command line's checks.</summary>
    private static TranslationSettings CheckAndNormalize(TranslationSettings settings)
    {
        bool badBeam = settings.Beam is < 1 or > TranslationSettings.MaxBeam;
        bool badNbest = settings.Nbest is < 0 or > TranslationSettings.MaxNbest;
        if (badBeam || badNbest)
        {
            throw new MtcException(
                $"The beam must be from 1 to {TranslationSettings.MaxBeam}, "
                    + $"and nbest from 0 to {TranslationSettings.MaxNbest}."
            );
        }

        return settings with
        {
            Glossary = settings.Glossary is null ? null : GlossaryFile.Check(settings.Glossary),
            Memory = settings.Memory?.Select(NormalizeMemoryEntry).ToArray(),
        };
    }

    /// <summary>A JSON array may hold nulls, and a target must be one line of output.</summary>
    private static TextPair NormalizeMemoryEntry(TextPair? pair) =>
        new(pair?.Source ?? "", Passage.Of(pair?.Target ?? "").Text);

    private static void CheckBatch(long first, byte[] lines)
    {
        if (first < 0 || lines is not [.., LineFeed] || !Utf8.IsValid(lines))
        {
            throw new MtcException(
                "A batch is one or more lines of UTF-8, each ended by a line feed, and its first line counts from 0."
            );
        }

        if (first >= Limits.JobLines)
        {
            throw new RefusedException(
                RefusalKind.TooLarge,
                $"A job takes no more batches once it has {Limits.JobLines} lines. Split the input."
            );
        }
    }
}
