using Cluster.Engine;
using Cluster.Engine.Models;
using Cluster.Engine.Search;
using Cluster.Engine.Systems;
using Cluster.Engine.Text;
using Cluster.Engine.Translating;
using Cluster.Messages;
using Cluster.Node.Jobs;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Workers;

/// <summary>
/// Answers requests that somebody is waiting for. It has threads of its own, which the operating system runs beside those of
/// bulk jobs, because even one task of theirs is too long to wait for.
/// </summary>
internal sealed class QuickService(OpenModels models, int threads, JobMetrics metrics, CancellationToken stopping)
    : IDisposable
{
    public const int WaitingPerThread = 64;

    private const int MostSteps = 400;

    private readonly DecodingThreads _threads = new(threads);
    private int _waiting;

    /// <summary>A <see cref="QuickAnswer"/> or a <see cref="Refusal"/>.</summary>
    public async Task<IMessage> AnswerAsync(QuickRequest request)
    {
        try
        {
            if (Interlocked.Increment(ref _waiting) > WaitingPerThread * threads)
            {
                return new Refusal
                {
                    Kind = RefusalKind.Busy,
                    Message =
                        $"A worker holds {WaitingPerThread} short requests for each thread. Try again shortly, or add a worker.",
                };
            }

            using OpenModels.Use model = models.Open(
                ModelManifest.Parse(request.Manifest.Memory, ModelManifest.FileName)
            );
            Translator translator = await model.Opened;
            return await _threads.RunAsync(
                () => Answer(request, translator),
                urgent: request.Lines.Count == 1,
                stopping
            );
        }
        catch (Exception e)
        {
            return e is RefusedException
                ? RefusedException.ToReply(e)
                : new Refusal
                {
                    Kind = e is MtcException ? RefusalKind.Invalid : RefusalKind.Unavailable,
                    Message = e.Message,
                };
        }
        finally
        {
            Interlocked.Decrement(ref _waiting);
        }
    }

    public void Dispose() => _threads.Dispose();

    private QuickAnswer Answer(QuickRequest request, Translator translator)
    {
        if (request.Detect)
        {
            string text = string.Join(' ', request.Lines);
            return new QuickAnswer
            {
                SourceFamiliarity = Familiarity.Of(text, translator, target: false),
                TargetFamiliarity = Familiarity.Of(text, translator, target: true),
            };
        }

        OpenSystem system = translator.System(request.HasSystem ? request.System : null);
        PreparedLine[] lines = [.. request.Lines.Select(translator.Codec.Prepare)];
        var search = new SearchRequest(system.Weights, null, 1 + request.Alternatives)
        {
            WithSteps = request.WithSteps,
        };
        metrics.Translated(request.Lines);
        return new QuickAnswer
        {
            Lines =
            {
                translator
                    .Translate(lines, system, search, align: true)
                    .Select(
                        (result, line) =>
                            new QuickLine
                            {
                                Translations = { result.Translations.Select(found => found.Text) },
                                Links =
                                {
                                    result
                                        .Translations[0]
                                        .Alignment.SelectMany(link => new[] { link.Source, link.Target }),
                                },
                                System = result.Translations[0].BackedOffTo ?? system.Settings.Name,
                                Steps =
                                {
                                    request.WithSteps
                                        ? lines[line]
                                            .Segments.Zip(result.Translations[0].Segments)
                                            .SelectMany(Steps)
                                            .Take(MostSteps)
                                        : [],
                                },
                            }
                    ),
            },
        };
    }

    private static IEnumerable<QuickStep> Steps((string[] Source, Derivation Found) segment) =>
        segment.Found.Steps.Select(step => new QuickStep
        {
            Source = Spell(segment.Source[step.Source]),
            Target = Spell(segment.Found.Tokens[step.Target].Select(token => token.Text)),
            Kind = step.Kind + (step.Inverted ? ", inverted" : ""),
            Depth = step.Depth,
        });

    private static string Spell(IEnumerable<string> tokens) =>
        string.Concat(
            string.Join(' ', tokens.Select(token => Spacing.Body(token).ToString())).EnumerateRunes().Take(200)
        );
}
