using System.Text.Json;

namespace Cluster.Benchmarks.Harness;

/// <summary>Where the programs and the data are. Every benchmark runs whole processes, as a user would.</summary>
/// <param name="Mtc">The <c>mtc</c> executable.</param>
/// <param name="Data">The folder of corpora.</param>
/// <param name="Work">A scratch folder, which keeps the models from one benchmark for the next.</param>
/// <param name="MosesRoot">A built Moses checkout, with <c>bin</c> and <c>scripts</c>.</param>
/// <param name="EflomalPath">The <c>eflomal</c> executable.</param>
/// <param name="Threads">For mtc and its peers alike.</param>
/// <param name="Repeats">How often to time each command, or how many seeds to train with.</param>
internal sealed record Bench(
    string Mtc,
    string Data,
    string Work,
    string? MosesRoot,
    string? EflomalPath,
    int Threads,
    int Repeats
)
{
    public const string DefaultPreset = "fast";

    public string Eflomal => EflomalPath ?? throw new InvalidOperationException("This benchmark needs --eflomal.");

    /// <summary>The model that most benchmarks use, which the training benchmark leaves behind.</summary>
    public string HansardsModel => ModelFolder(Corpus.Hansards, DefaultPreset);

    /// <summary>The path of a program within the Moses checkout.</summary>
    public string Moses(string path) =>
        Path.Combine(MosesRoot ?? throw new InvalidOperationException("This benchmark needs --moses."), path);

    public string ModelFolder(Corpus corpus, string preset) =>
        Folder(preset == DefaultPreset ? "mtc" : preset, corpus.Name);

    public string Treebank(string name) => Path.Combine(Data, "treebanks", $"{name}.conllu.gz");

    /// <summary>A folder within <see cref="Work"/>, which is made if need be.</summary>
    public string Folder(params string[] names) => Directory.CreateDirectory(Path.Combine([Work, .. names])).FullName;

    public string EmptyFolder(params string[] names)
    {
        Directory.Delete(Folder(names), recursive: true);
        return Folder(names);
    }

    /// <summary>The path for a file that only the current benchmark needs.</summary>
    public string ScratchFile(string name) => Path.Combine(Folder("output"), name);

    public string WriteScratchFile(string name, IEnumerable<string> lines)
    {
        string path = ScratchFile(name);
        File.WriteAllLines(path, lines);
        return path;
    }

    /// <summary>Runs a command of mtc that takes <c>--threads</c>.</summary>
    public ProcessRun RunMtc(string[] args, string input = "/dev/null", string? output = null) =>
        ProcessRun.Of(Mtc, [.. args, "--threads", $"{Threads}"], input, output);

    public double Bleu(string hypothesis, string reference, string tokenizer)
    {
        string[] files = ["--hypothesis", hypothesis, "--reference", reference];
        string json = ProcessRun
            .Of(Mtc, ["score", .. files, "--metric", "bleu", "--tokenize", tokenizer, "--json"])
            .Output;
        return JsonElement.Parse(json).GetProperty("bleu").GetProperty("score").GetDouble();
    }

    /// <summary>Translates one set of a corpus, such as <c>test</c>, and scores the result.</summary>
    public double BleuOn(Corpus corpus, string set, string model, params string[] options)
    {
        string output = ScratchFile("scored");
        RunMtc(["translate", "--model", model, .. options], corpus.Packed(this, set, corpus.From), output);
        return Bleu(output, corpus.Packed(this, set, corpus.To), corpus.BleuTokenizer);
    }
}
