using Cluster.Benchmarks.Harness;
using Cluster.Engine.Evaluation;
using Cluster.Engine.Primitives;
using Cluster.Engine.Work;

namespace Cluster.Benchmarks.Systems;

/// <summary>
/// Trains and tunes several systems in one model, and compares them on the test sentences of some lengths. Each is
/// tested for significance against the first.
/// </summary>
/// <param name="bench">The programs and the data.</param>
/// <param name="corpus">What to train and test on.</param>
/// <param name="systems">The systems' names.</param>
/// <param name="shortest">The fewest words in a sentence, counted between the source's spaces.</param>
/// <param name="longest">The most words in a sentence.</param>
internal sealed class SystemsBenchmark(Bench bench, Corpus corpus, string[] systems, int shortest, int longest)
{
    // Their papers also report on just the sentences that they cover.
    private static readonly string[] SystemsWithOwnTable = ["grammatical", "transfer"];

    private readonly Dictionary<string, TranslatedLine[]> _translations = [];
    private readonly Dictionary<string, double> _sentencesPerSecond = [];
    private readonly List<string> _references = [];

    public void Run()
    {
        string model = SystemsModel.Train(bench, corpus, systems);
        List<string> sources = [];
        foreach (
            (string source, string reference) in corpus
                .Lines(bench, "test", corpus.From)
                .Zip(corpus.Lines(bench, "test", corpus.To))
        )
        {
            if (HasWantedLength(source))
            {
                sources.Add(source);
                _references.Add(reference);
            }
        }

        foreach (string system in systems)
        {
            _translations[system] = TranslatedLine.Translate(bench, model, [.. sources], "--system", system);
            _sentencesPerSecond[system] = MeasureSpeed(model, system);
        }

        int[] allLines = [.. Enumerable.Range(0, sources.Count)];
        WriteTable("All", allLines);
        foreach (string system in systems.Intersect(SystemsWithOwnTable))
        {
            WriteTable(
                $"In the coverage of {system}",
                [.. allLines.Where(line => _translations[system][line].InCoverage)]
            );
        }

        if (_translations.TryGetValue("chunk", out TranslatedLine[]? chunks))
        {
            WriteChunkMeasures("chunk", chunks.Select(line => line.Text));
            WriteChunkMeasures("word for word", WordForWord.Translate(model, sources));
        }
    }

    private bool HasWantedLength(string source)
    {
        int words = source.Split(' ').Length;
        return shortest <= words && words <= longest;
    }

    /// <summary>
    /// Every system is timed on the same sentences, and meets each only once, because a searcher keeps some of its
    /// work. The dev set is added so that starting the process counts for less.
    /// </summary>
    private double MeasureSpeed(string model, string system)
    {
        string[] testAndDev = [.. corpus.Lines(bench, "test", corpus.From), .. corpus.Lines(bench, "dev", corpus.From)];
        string[] sources = [.. testAndDev.Where(HasWantedLength).Distinct()];
        string input = bench.WriteScratchFile("systems.timed", sources);
        string output = bench.ScratchFile("systems.output");
        List<ProcessRun> runs = [];
        for (int repeat = 0; repeat < bench.Repeats; repeat++)
        {
            runs.Add(bench.RunMtc(["translate", "--model", model, "--system", system], input, output));
            Outputs.ReadLines(output, sources.Length);
        }

        return sources.Length / ProcessRun.MedianSeconds(runs);
    }

    private void WriteTable(string title, int[] lines)
    {
        Console.WriteLine($"{title}: {lines.Length} sentences.");
        Table.Header("System", "BLEU", "p", "NIST", "p", "In coverage", "Nodes a sentence", "Sentences a second");
        foreach (string system in systems)
        {
            TranslatedLine[] translated = Array.ConvertAll(lines, line => _translations[system][line]);
            string coverage = $"{Statistics.Share(translated, line => line.InCoverage):P1}";
            string nodes = $"{translated.Average(line => line.Nodes):N0}";
            string[] quality = [.. ScoreAndPValue("bleu", system, lines), .. ScoreAndPValue("nist", system, lines)];
            Table.Row([system, .. quality, coverage, nodes, $"{_sentencesPerSecond[system]:N0}"]);
        }
    }

    private string[] ScoreAndPValue(string metricName, string system, int[] lines)
    {
        var work = new WorkContext();
        string[][] references = [Array.ConvertAll(lines, line => _references[line])];
        var metric = Metric.Create(metricName, references, new MetricOptions(corpus.BleuTokenizer));
        var scored = new ScoredText(metric, TextsOf(system), work);
        var baseline = new ScoredText(metric, TextsOf(systems[0]), work);
        return [$"{scored.Score:F2}", $"{scored.PValue(baseline, SeededRandom.DefaultSeed, work):F3}"];

        string[] TextsOf(string name) => Array.ConvertAll(lines, line => _translations[name][line].Text);
    }

    /// <summary>Chen and Chen's measures: the difference in word order, key strokes and the word-sense score.</summary>
    private void WriteChunkMeasures(string name, IEnumerable<string> translations)
    {
        string hypothesis = bench.WriteScratchFile("systems.hypothesis", translations);
        string reference = bench.WriteScratchFile("systems.reference", _references);
        string[] metrics = ["--metric", "bleu,dwo,keystrokes,sws", "--tokenize", corpus.BleuTokenizer];
        Console.WriteLine($"{name}:");
        Console.WriteLine(
            ProcessRun.Of(bench.Mtc, ["score", "--hypothesis", hypothesis, "--reference", reference, .. metrics]).Output
        );
    }
}
