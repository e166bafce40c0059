using Cluster.Engine.Adaptation;
using Cluster.Engine.Models;
using Cluster.Engine.Models.Partitions;
using Cluster.Engine.Search;
using Cluster.Engine.Systems;
using Cluster.Engine.Text;

namespace Cluster.Engine.Translating;

/// <summary>An open model, which translates lines of raw text. Any number of threads may share it, until it is disposed.</summary>
internal sealed class Translator : IDisposable
{
    // Derivations that differ can still join to the same text, so a list looks this many times further for its entries.
    private const int CombinationsPerEntry = 2;

    private readonly CaseModel? _sourceCase;
    private readonly Dictionary<string, OpenSystem> _systems = [];
    private readonly OpenSystem _default;
    private readonly LocalPartitions? _partitions;
    private readonly UserWording _wording;

    private Translator(
        ModelManifest manifest,
        Func<ModelPart, string> pathOf,
        SliceSource? slices,
        bool verify,
        SystemCatalog catalog
    )
    {
        Catalog = catalog;
        Manifest = manifest;
        bool partitioned = false;
        foreach (ModelPart part in manifest.Parts)
        {
            partitioned |= PartNames.IsPartition(part.Name);
            if (verify)
            {
                part.Verify(pathOf(part));
            }
        }

        if (partitioned && slices is null)
        {
            _partitions = new LocalPartitions(pathOf);
            slices = _partitions.CutAsync;
        }

        ModelParts parts = Parts = new ModelParts(manifest, pathOf, partitioned ? FetchSlices : null);
        _sourceCase = manifest.Tokenized ? null : CaseModel.Open(parts.PathOf(PartNames.SourceCase));
        Codec = new TextCodec(manifest.From, manifest.To, manifest.Tokenized, _sourceCase);
        _wording = new UserWording(parts, Codec);
        foreach (SystemSettings settings in manifest.Systems)
        {
            _systems[settings.Name] = new OpenSystem(settings, parts, catalog);
        }

        _default = _systems[manifest.System(null).Name];

        // Search runs on threads of its own, which have nothing else to do meanwhile.
        byte[][] FetchSlices(string name, byte[] request) =>
            Task.WhenAll(manifest.PartitionsOf(name).Select(part => slices!(part, request))).GetAwaiter().GetResult();
    }

    public ModelManifest Manifest { get; }

    /// <summary>Where the model's systems were looked up.</summary>
    public SystemCatalog Catalog { get; }

    public ModelParts Parts { get; }

    public TextCodec Codec { get; }

    /// <summary>Checks every part of a model folder against its checksum, and maps it.</summary>
    public static Translator Open(string folder, SystemCatalog? catalog = null) =>
        ModelManifest.Use(folder, manifest => new Translator(
            manifest,
            part => Path.Combine(folder, part.Name),
            null,
            verify: true,
            catalog ?? SystemCatalog.BuiltIn
        ));

    /// <summary>Maps parts that are kept elsewhere, and that the caller has checked. With <paramref name="slices"/>, partitions need no path.</summary>
    public static Translator Open(ModelManifest manifest, Func<ModelPart, string> pathOf, SliceSource? slices = null) =>
        new(manifest, pathOf, slices, verify: false, SystemCatalog.BuiltIn);

    public OpenSystem System(string? name) => name is null ? _default : _systems[Manifest.System(name).Name];

    /// <summary>The complete output for one input line, which is counted from 0. It ends in a line feed.</summary>
    public string Render(long lineIndex, string line, TranslationSettings settings) =>
        Render(lineIndex, [line], settings);

    /// <summary>The same for consecutive lines. A partitioned model is much faster on a batch than on each line alone.</summary>
    public string Render(long firstIndex, IReadOnlyList<string> lines, TranslationSettings settings)
    {
        OpenSystem system = System(settings.System);
        var request = new SearchRequest(system.Weights, settings.Beam, Math.Max(1, settings.Nbest))
        {
            Brackets = settings.Brackets,
        };
        return string.Concat(
            Translate(
                    [.. lines.Select(line => Codec.Prepare(line, settings.Brackets))],
                    system,
                    request,
                    align: settings.Format == OutputFormat.Jsonl,
                    settings.Glossary,
                    settings.Memory
                )
                .Select((result, index) => Renderer.Render(firstIndex + index, result, system.Settings, settings))
        );
    }

    public IEnumerable<LineResult> Translate(
        PreparedLine[] lines,
        OpenSystem system,
        SearchRequest request,
        bool align,
        IReadOnlyList<TextPair>? glossary = null,
        IReadOnlyList<TextPair>? memory = null
    )
    {
        SearchRequest perSegment =
            Manifest.Tokenized || request.Count == 1
                ? request
                : request with
                {
                    Count = request.Count + (request.Count / 4) + 2,
                };
        if (request.Brackets == Bracketing.Given)
        {
            perSegment = perSegment with { GivenBrackets = [.. lines.SelectMany(line => line.Brackets!)] };
        }

        string[][] sentences = [.. lines.SelectMany(line => line.Segments)];
        SettledLine[]? settled =
            _wording.IsEmpty && glossary is null && memory is null
                ? null
                : Array.ConvertAll(lines, line => _wording.Settle(line, system, glossary, memory));
        using IEnumerator<SearchResult> results = (
            settled is null
                ? system.Search(sentences, perSegment)
                : SettledSearch.Run(system, sentences, settled, perSegment)
        ).GetEnumerator();
        foreach ((int index, PreparedLine line) in lines.Index())
        {
            long nodes = 0;
            var lists = new IReadOnlyList<Derivation>[line.Segments.Count];
            for (int segment = 0; segment < lists.Length && results.MoveNext(); segment++)
            {
                lists[segment] = results.Current.Derivations;
                nodes += results.Current.Nodes;
            }

            List<LineTranslation> found = Combine(line, lists, request.Count, align);
            yield return new LineResult(settled?[index].Respell(found) ?? found, nodes);
        }
    }

    public void Dispose()
    {
        _sourceCase?.Dispose();
        _wording.Dispose();
        _partitions?.Dispose();
        foreach (OpenSystem system in _systems.Values)
        {
            system.Dispose();
        }
    }

    private List<LineTranslation> Combine(PreparedLine line, IReadOnlyList<Derivation>[] lists, int count, bool align)
    {
        var translations = new List<LineTranslation>();
        var seen = new HashSet<string>();
        foreach (
            (Derivation[] segments, double score) in SegmentCombinations
                .Enumerate(lists)
                .Take(CombinationsPerEntry * count)
        )
        {
            RestoredLine restored = Codec.Restore(line, Array.ConvertAll(segments, segment => segment.Tokens), align);
            if (seen.Add(restored.Text))
            {
                translations.Add(new LineTranslation(restored.Text, restored.Alignment, segments, score));
            }

            if (translations.Count == count)
            {
                break;
            }
        }

        return translations;
    }
}
