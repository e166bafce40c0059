using System.Security.Cryptography;
using Cluster.Engine;
using Cluster.Engine.Documents;
using Cluster.Engine.Models;
using Cluster.Engine.Primitives;
using Cluster.Engine.Text;
using Cluster.Messages;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Api;

/// <summary>Translation that a caller waits for. It goes straight to a worker, with the model's version of the moment, and makes no job.</summary>
internal sealed class Interactive(
    IClusterApi cluster,
    ChunkStore store,
    Func<QuickRequest, Task<QuickAnswer>> askWorker
)
{
    public const int MostCharacters = 20_000;
    public const int MostAlternatives = 10;
    public const int FileBytes = 16 << 20;

    private const int CharactersPerMessage = 4000;
    private const string DownloadName = "download";

    private static readonly TimeSpan ListLifetime = TimeSpan.FromSeconds(2);

    private Tuple<long, Task<ModelInfo[]>>? _models;

    /// <summary>The models, as they were at most a moment ago, since listing them asks every owner.</summary>
    public Task<ModelInfo[]> ModelsAsync(bool fresh = false)
    {
        Tuple<long, Task<ModelInfo[]>>? known = _models;
        return
            !fresh
            && known is { Item2.IsFaulted: false }
            && Environment.TickCount64 - known.Item1 < ListLifetime.TotalMilliseconds
            ? known.Item2
            : (_models = Tuple.Create(Environment.TickCount64, cluster.ListModelsAsync())).Item2;
    }

    public async Task<QuickLine[]> TranslateAsync(string model, IReadOnlyList<string> lines, int alternatives = 0) =>
        await TranslateAsync(
            new QuickRequest { Manifest = await ManifestAsync(model), Alternatives = CheckAlternatives(alternatives) },
            lines
        );

    public async Task<Explanation[]> ExplainAsync(string model, ExplainRequest request)
    {
        CheckLength(request.Text.Length);
        var quick = new QuickRequest
        {
            Manifest = await ManifestAsync(model),
            Alternatives = CheckAlternatives(request.Alternatives),
            WithSteps = true,
        };
        if (request.System is not null)
        {
            quick.System = request.System;
        }

        Direction languages = LanguagesOf(quick);
        string[] lines = Characters.Compose(request.Text).Split('\n');
        static string[] Words(string text, bool byCharacter) =>
            [
                .. WordNumbers
                    .Of(text, byCharacter)
                    .Index()
                    .GroupBy(c => Math.Max(0, c.Item))
                    .Select(word => text[word.First().Index..(word.Last().Index + 1)]),
            ];
        return
        [
            .. (await TranslateAsync(quick, lines)).Zip(lines, (found, line) =>
                new Explanation(
                    found.Translations[0],
                    found.System,
                    [.. found.Translations.Skip(1)],
                    Words(line, languages.SourceByCharacter),
                    Words(found.Translations[0], languages.TargetByCharacter),
                    [.. found.Links.Chunk(2)],
                    [.. found.Steps.Select(step => new StepInfo(step.Source, step.Target, step.Kind, step.Depth))]
                )
            ),
        ];
    }

    /// <summary>Translates a document, whose format follows from its name.</summary>
    public async Task<byte[]> TranslateAsync(string model, string name, byte[] bytes, string? encoding = null)
    {
        var quick = new QuickRequest { Manifest = await ManifestAsync(model) };
        Direction languages = LanguagesOf(quick);
        IDocument document = DocumentFormats.Read(name, bytes, encoding, languages);
        string[] lines = DocumentFormats.LinesOf([document]);
        IEnumerable<Translation> found = (await TranslateAsync(quick, lines)).Select(line => new Translation(
            line.Translations[0],
            [.. line.Links.Chunk(2).Select(link => new WordLink(link[0], link[1]))]
        ));
        return DocumentFormats.Write(document, lines.Zip(found).ToDictionary(), languages);
    }

    /// <summary>Each language of the models, with how familiar the text is to it, best first.</summary>
    public async Task<(string Language, double Familiarity)[]> DetectAsync(string text)
    {
        List<(string Language, double Familiarity)> found = [];
        foreach (
            ModelInfo model in (await ModelsAsync()).Where(model =>
                model.Systems.Count > 0
                && new[] { model.From, model.To }.Except(found.Select(known => known.Language)).Any()
            )
        )
        {
            QuickAnswer answer = await askWorker(
                new QuickRequest
                {
                    Manifest = await ManifestAsync(model.Name),
                    Detect = true,
                    Lines = { string.Concat(text.EnumerateRunes().Take(1000)) },
                }
            );
            found.AddRange([(model.From, answer.SourceFamiliarity), (model.To, answer.TargetFamiliarity)]);
        }

        return [.. found.OrderByDescending(known => known.Familiarity).DistinctBy(known => known.Language)];
    }

    /// <summary>Stores a file for any core node to serve until the retention ends, and returns an id that cannot be guessed. It expires as a job's data does.</summary>
    public async Task<string> KeepAsync(byte[] file)
    {
        string id = RandomNumberGenerator.GetHexString(32, lowercase: true);
        await store.Uses.NoteAsync(id);
        await store.WriteAsync(Entities.JobPrefix + id, DownloadName, file);
        return id;
    }

    public async Task<byte[]> FetchAsync(string id)
    {
        try
        {
            return await store.ReadAllAsync(Entities.JobPrefix + Entities.CheckJobId(id), DownloadName);
        }
        catch (RefusedException e) when (e.Kind == RefusalKind.NotFound)
        {
            throw new RefusedException(
                RefusalKind.NotFound,
                "There is no such file, or it has expired. Translate it again."
            );
        }
    }

    public static void CheckLength(int characters) =>
        _ =
            characters > MostCharacters
                ? throw new MtcException(
                    $"The text has {characters} characters, and {MostCharacters} are translated at once. Send it in pieces, or as a job."
                )
                : 0;

    private static int CheckAlternatives(int count) =>
        count is >= 0 and <= MostAlternatives
            ? count
            : throw new MtcException($"alternatives must be a whole number from 0 to {MostAlternatives}.");

    private static Direction LanguagesOf(QuickRequest request)
    {
        var manifest = ModelManifest.Parse(request.Manifest.Memory, ModelManifest.FileName);
        return new Direction(manifest.From, manifest.To, manifest.Tokenized);
    }

    private async Task<ByteString> ManifestAsync(string model) =>
        UnsafeByteOperations.UnsafeWrap(await cluster.GetManifestAsync(model));

    /// <summary>A few lines at a time, so that each answer fits in a message and other callers get their turn.</summary>
    private async Task<QuickLine[]> TranslateAsync(QuickRequest settings, IReadOnlyList<string> lines)
    {
        List<QuickLine> found = [];
        while (found.Count < lines.Count)
        {
            var request = new QuickRequest(settings);
            for (
                int size = 0, next = found.Count;
                next < lines.Count && (size == 0 || size + lines[next].Length < CharactersPerMessage);
                size += lines[next++].Length + 20
            )
            {
                CheckLength(lines[next].Length);
                request.Lines.Add(lines[next]);
            }

            found.AddRange((await askWorker(request)).Lines);
        }

        return [.. found];
    }
}
