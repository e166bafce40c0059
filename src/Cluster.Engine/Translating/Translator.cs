using Cluster.Engine.Adaptation;
using Cluster.Engine.Models;
using Cluster.Engine.Models.Partitions;
using Cluster.Engine.Search;
using Cluster.Engine.Systems;
using Cluster.Engine.Text;

namespace Cluster.Engine.Translating;

/// <summary>
/// An open model, which translates lines of raw text. The pipe, the cluster's workers, tuning and the library all
/// translate through this class. Any number of threads may share it, until it is disposed.
/// <para>
/// A line goes through four steps. The <see cref="Codec"/> splits it into segments of tokens. <see cref="UserWording"/>
/// finds the terms and corrections that apply. A system searches each segment. Last, the segments' derivations are
/// combined into translations of the whole line, to which the codec gives back their case and spacing.
/// </para>
/// </summary>
internal sealed class Translator : IDisposable
{
    // Derivations that differ can still join to the same text, so a list tries this many combinations for each entry.
    private const int CombinationsPerEntry = 2;

    private readonly CaseModel? _sourceCase;
    private readonly Dictionary<string, OpenSystem> _systems = [];
    private readonly OpenSystem _defaultSystem;
    private readonly LocalPartitions? _localPartitions;
    private readonly UserWording _userWording;

    private Translator(
        ModelManifest manifest,
        Func<ModelPart, string> pathOf,
        SliceSource? slices,
        SystemCatalog catalog
    )
    {
        Catalog = catalog;
        Manifest = manifest;
        bool isPartitioned = manifest.Parts.Any(part => PartNames.IsPartition(part.Name));
        if (isPartitioned)
        {
            if (slices is null)
            {
                _localPartitions = new LocalPartitions(pathOf);
                slices = _localPartitions.CutAsync;
            }

            Parts = new ModelParts(manifest, pathOf, (name, request) => FetchSlices(slices, name, request));
        }
        else
        {
            Parts = new ModelParts(manifest, pathOf, null);
        }

        _sourceCase = manifest.Tokenized ? null : CaseModel.Open(Parts.PathOf(PartNames.SourceCase));
        Codec = new TextCodec(manifest.From, manifest.To, manifest.Tokenized, _sourceCase);
        _userWording = new UserWording(Parts, Codec);
        foreach (SystemSettings settings in manifest.Systems)
        {
            _systems[settings.Name] = new OpenSystem(settings, Parts, catalog);
        }

        _defaultSystem = _systems[manifest.System(null).Name];
    }

    public ModelManifest Manifest { get; }

    /// <summary>Where the model's systems were looked up.</summary>
    public SystemCatalog Catalog { get; }

    public ModelParts Parts { get; }

    /// <summary>Turns raw text into the model's tokens, and tokens back into text.</summary>
    public TextCodec Codec { get; }

    /// <summary>Checks every part of a model folder against its checksum, and maps it.</summary>
    public static Translator Open(string folder, SystemCatalog? catalog = null)
    {
        return ModelManifest.Use(folder, VerifyAndOpen);

        Translator VerifyAndOpen(ModelManifest manifest)
        {
            foreach (ModelPart part in manifest.Parts)
            {
                part.Verify(PathOf(part));
            }

            return new Translator(manifest, PathOf, slices: null, catalog ?? SystemCatalog.BuiltIn);
        }

        string PathOf(ModelPart part) => Path.Combine(folder, part.Name);
    }

    /// <summary>Maps parts that are kept elsewhere, and that the caller has checked.</summary>
    /// <param name="manifest">The model's list of parts and systems.</param>
    /// <param name="pathOf">Gives the file that holds a part.</param>
    /// <param name="slices">Fetches from partitions that lie on other nodes, which then need no file here.</param>
    public static Translator Open(ModelManifest manifest, Func<ModelPart, string> pathOf, SliceSource? slices = null) =>
        new(manifest, pathOf, slices, SystemCatalog.BuiltIn);

    /// <summary>The system of that name, or for null the one that scored best on the dev set.</summary>
    public OpenSystem System(string? name) => name is null ? _defaultSystem : _systems[Manifest.System(name).Name];

    /// <summary>The complete output for one input line, which is counted from 0. It ends in a line feed.</summary>
    public string Render(long lineIndex, string line, TranslationSettings settings) =>
        Render(lineIndex, [line], settings);

    /// <summary>
    /// The complete output for consecutive lines. A partitioned model is much faster on a batch than on each line
    /// alone.
    /// </summary>
    public string Render(long firstIndex, IReadOnlyList<string> lines, TranslationSettings settings)
    {
        SystemSettings system = System(settings.System).Settings;
        IEnumerable<LineResult> results = TranslateLines(lines, settings, align: settings.Format == OutputFormat.Jsonl);
        return string.Concat(
            results.Select((result, index) => ResultFormatter.Render(firstIndex + index, result, system, settings))
        );
    }

    /// <summary>
    /// Translates lines of raw text as a user's settings say. Each is searched when its result is read.
    /// </summary>
    /// <param name="lines">The lines.</param>
    /// <param name="settings">The user's choices, of which the format plays no part here.</param>
    /// <param name="align">Whether to find the word links, which takes a little time.</param>
    public IEnumerable<LineResult> TranslateLines(IReadOnlyList<string> lines, TranslationSettings settings, bool align)
    {
        OpenSystem system = System(settings.System);
        var request = new SearchRequest(system.Weights, settings.Beam, Count: Math.Max(1, settings.Nbest))
        {
            Brackets = settings.Brackets,
        };
        PreparedLine[] prepared = [.. lines.Select(line => Codec.Prepare(line, settings.Brackets))];
        return Translate(prepared, system, request, align, settings.Glossary, settings.Memory);
    }

    /// <summary>
    /// Translates lines that the <see cref="Codec"/> has prepared, for a caller that makes its own request, as tuning
    /// does to try other weights. Each line is searched when its result is read.
    /// </summary>
    public IEnumerable<LineResult> Translate(
        PreparedLine[] lines,
        OpenSystem system,
        SearchRequest request,
        bool align,
        IReadOnlyList<TextPair>? glossary = null,
        IReadOnlyList<TextPair>? memory = null
    )
    {
        string[][] segments = [.. lines.SelectMany(line => line.Segments)];
        SearchRequest segmentRequest = RequestForSegments(request, lines);
        LineWording[]? wordings = null;
        if (_userWording.HasLearned || glossary is not null || memory is not null)
        {
            wordings = Array.ConvertAll(lines, line => _userWording.Find(line, system, glossary, memory));
        }

        IEnumerable<SearchResult> search = wordings is null
            ? system.Search(segments, segmentRequest)
            : AdaptedSearch.Run(system, segments, wordings, segmentRequest);
        using IEnumerator<SearchResult> segmentResults = search.GetEnumerator();
        for (int index = 0; index < lines.Length; index++)
        {
            PreparedLine line = lines[index];
            long nodes = 0;
            var lists = new IReadOnlyList<Derivation>[line.Segments.Count];
            for (int segment = 0; segment < lists.Length && segmentResults.MoveNext(); segment++)
            {
                lists[segment] = segmentResults.Current.Derivations;
                nodes += segmentResults.Current.Nodes;
            }

            List<LineTranslation> translations = CombineSegments(line, lists, request.Count, align);
            if (wordings is not null)
            {
                translations = wordings[index].Respell(translations);
            }

            yield return new LineResult(translations, nodes);
        }
    }

    public void Dispose()
    {
        _sourceCase?.Dispose();
        _userWording.Dispose();
        _localPartitions?.Dispose();
        foreach (OpenSystem system in _systems.Values)
        {
            system.Dispose();
        }
    }

    /// <summary>Asks every partition of a part for its slice, all at once.</summary>
    private byte[][] FetchSlices(SliceSource source, string partName, byte[] request)
    {
        // Blocking is harmless, because search runs on threads of its own, which have nothing else to do meanwhile.
        Task<byte[][]> slices = Task.WhenAll(Manifest.PartitionsOf(partName).Select(part => source(part, request)));
        return slices.GetAwaiter().GetResult();
    }

    private SearchRequest RequestForSegments(SearchRequest request, PreparedLine[] lines)
    {
        // In raw text, derivations that differ only in case or spacing can become the same text. A quarter more of
        // them, and two more for short lists, makes up for those.
        if (!Manifest.Tokenized && request.Count != 1)
        {
            request = request with { Count = request.Count + (request.Count / 4) + 2 };
        }

        if (request.Brackets == Bracketing.Given)
        {
            request = request with { GivenBrackets = [.. lines.SelectMany(line => line.Brackets!)] };
        }

        return request;
    }

    /// <summary>Up to <paramref name="count"/> distinct translations of a line, from each segment's list.</summary>
    private List<LineTranslation> CombineSegments(
        PreparedLine line,
        IReadOnlyList<Derivation>[] lists,
        int count,
        bool align
    )
    {
        List<LineTranslation> translations = [];
        HashSet<string> texts = [];
        foreach (
            SegmentCombination combination in SegmentCombinations.Enumerate(lists).Take(CombinationsPerEntry * count)
        )
        {
            TargetToken[][] tokens = Array.ConvertAll(combination.Segments, segment => segment.Tokens);
            RestoredLine restored = Codec.Restore(line, tokens, align);
            if (texts.Add(restored.Text))
            {
                translations.Add(
                    new LineTranslation(restored.Text, restored.Alignment, combination.Segments, combination.Score)
                );
            }

            if (translations.Count == count)
            {
                break;
            }
        }

        return translations;
    }
}
