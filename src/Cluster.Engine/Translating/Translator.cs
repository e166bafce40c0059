using Cluster.Engine.Models;
using Cluster.Engine.Search;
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

    private Translator(ModelManifest manifest, Func<ModelPart, string> pathOf)
    {
        Manifest = manifest;
        foreach (ModelPart part in manifest.Parts)
        {
            part.Verify(pathOf(part));
        }

        _sourceCase = manifest.Tokenized ? null : CaseModel.Open(PathOf(PartNames.SourceCase));
        Codec = new TextCodec(manifest.From, manifest.To, manifest.Tokenized, _sourceCase);
        foreach (SystemSettings settings in manifest.Systems)
        {
            _systems[settings.Name] = new OpenSystem(settings, PathOf);
        }

        _default = _systems[manifest.System(null).Name];

        string PathOf(string name) => pathOf(manifest.Parts.FirstOrDefault(part => part.Name == name)
            ?? throw new MtcException($"{ModelManifest.FileName} does not list the part {name}. Retrain the model."));
    }

    public ModelManifest Manifest { get; }

    public TextCodec Codec { get; }

    /// <summary>Checks every part of a model folder against its checksum, and maps it.</summary>
    public static Translator Open(string folder) => new(ModelManifest.Read(folder), part => Path.Combine(folder, part.Name));

    /// <summary>The same, for parts that are kept elsewhere.</summary>
    public static Translator Open(ModelManifest manifest, Func<ModelPart, string> pathOf) => new(manifest, pathOf);

    public OpenSystem System(string? name) => name is null ? _default : _systems[Manifest.System(name).Name];

    /// <summary>The complete output for one input line, which is counted from 0. It ends in a line feed.</summary>
    public string Render(long lineIndex, string line, TranslationSettings settings)
    {
        OpenSystem system = System(settings.System);
        var request = new SearchRequest(system.Weights, settings.Beam, Math.Max(1, settings.Nbest));
        LineResult result = Translate(Codec.Prepare(line), system, request, align: settings.Format == OutputFormat.Jsonl);
        return Renderer.Render(lineIndex, result, system.Settings, settings);
    }

    public LineResult Translate(PreparedLine line, OpenSystem system, SearchRequest request, bool align)
    {
        long nodes = 0;
        var lists = new IReadOnlyList<Derivation>[line.Segments.Count];
        SearchRequest perSegment = Manifest.Tokenized || request.Count == 1 ? request : request with { Count = request.Count + (request.Count / 4) + 2 };
        for (int segment = 0; segment < lists.Length; segment++)
        {
            (lists[segment], int made) = system.Search(line.Segments[segment], perSegment);
            nodes += made;
        }

        var translations = new List<LineTranslation>();
        var seen = new HashSet<string>();
        foreach ((Derivation[] segments, double score) in SegmentCombinations.Enumerate(lists).Take(CombinationsPerEntry * request.Count))
        {
            RestoredLine restored = Codec.Restore(line, Array.ConvertAll(segments, segment => segment.Tokens), align);
            if (seen.Add(restored.Text))
            {
                translations.Add(new LineTranslation(restored.Text, restored.Alignment, segments, score));
            }

            if (translations.Count == request.Count)
            {
                break;
            }
        }

        return new LineResult(translations, nodes);
    }

    public void Dispose()
    {
        _sourceCase?.Dispose();
        foreach (OpenSystem system in _systems.Values)
        {
            system.Dispose();
        }
    }
}
