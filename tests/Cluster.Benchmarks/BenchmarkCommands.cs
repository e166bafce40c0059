using System.CommandLine;
using Cluster.Benchmarks.Harness;
using Cluster.Benchmarks.Learning;
using Cluster.Benchmarks.Phrase;
using Cluster.Benchmarks.Scaling;
using Cluster.Benchmarks.Systems;

namespace Cluster.Benchmarks;

/// <summary>The benchmarks' command line: a command for each, and the options that all of them share.</summary>
internal sealed class BenchmarkCommands
{
    private readonly Option<FileInfo> _mtc;
    private readonly Option<DirectoryInfo> _data;
    private readonly Option<DirectoryInfo> _work;
    private readonly Option<DirectoryInfo?> _moses;
    private readonly Option<FileInfo?> _eflomal;
    private readonly Option<int> _threads;
    private readonly Option<int> _repeats;
    private readonly Option<string> _only;

    public BenchmarkCommands()
    {
        _mtc = AddRequiredOption<FileInfo>("--mtc", "The mtc executable.");
        _data = AddRequiredOption<DirectoryInfo>("--data", "The folder of corpora.");
        _work = AddRequiredOption<DirectoryInfo>("--work", "A scratch folder.");
        _moses = AddOption<DirectoryInfo?>("--moses", "A built Moses checkout.", null);
        _eflomal = AddOption<FileInfo?>("--eflomal", "The eflomal executable.", null);
        _threads = AddOption("--threads", "For mtc and its peers.", Environment.ProcessorCount);
        _repeats = AddOption("--repeats", "Timed runs, or seeds in training.", 3);
        _only = AddOption("--only", "The corpus, or a part of the names of those to use.", "");
        AddPhraseBenchmarks();
        AddSystemBenchmarks();
        AddLearningBenchmarks();
        AddClusterBenchmarks();
        AddReleaseBenchmarks();
    }

    public RootCommand Root { get; } = new("Measures mtc beside its peers. See docs/benchmarks.md.");

    private void AddPhraseBenchmarks()
    {
        Option<string> preset = AddOption("--preset", "For training and beams.", Bench.DefaultPreset);
        Add("training", "Training time, tuning time and test BLEU.", (bench, call) =>
            TrainingBenchmark.Run(bench, call.GetRequiredValue(_only), call.GetRequiredValue(preset))
        );
        Add("speed", "Words a second and memory beside Moses2.", (bench, _) => new SpeedBenchmark(bench).Run());
        Add("beams", "Speed and BLEU at each beam.", (bench, call) =>
            BeamBenchmark.Run(bench, call.GetRequiredValue(preset))
        );
        Add("startup", "Time to the first line of a pipe.", (bench, _) => StartupBenchmark.Run(bench));
        Add("alignment", "Alignment error rate.", (bench, _) => AlignmentBenchmark.Run(bench));
        Add("perplexity", "Perplexity beside KenLM.", (bench, _) => PerplexityBenchmark.Run(bench));
    }

    private void AddSystemBenchmarks()
    {
        Option<string> systems = AddOption("--systems", "The systems to compare.", "phrase");
        Option<int> shortest = AddOption("--shortest", "The fewest words in a test sentence.", 1);
        Option<int> longest = AddOption("--longest", "The most words in a test sentence.", 20);
        Add("systems", "Quality, coverage and speed of several systems on one corpus.", (bench, call) =>
            new SystemsBenchmark(
                bench,
                CorpusOf(call),
                SystemsOf(call),
                call.GetValue(shortest),
                call.GetValue(longest)
            ).Run()
        );
        Add("brackets", "Nodes and BLEU with automatic brackets and with none.", (bench, call) =>
            BracketsBenchmark.Run(bench, CorpusOf(call), SystemsOf(call))
        );
        Add("analysis", "Accuracy of the tagger, chunker and parser.", (bench, call) =>
            AnalysisBenchmark.Accuracy(bench, call.GetRequiredValue(_only))
        );
        Add("analysis-speed", "Time to train an analyser, and sentences a second.", (bench, _) =>
            new AnalysisBenchmark(bench, AnalyserSetup.Ewt).Speed()
        );

        string[] SystemsOf(ParseResult call) => call.GetRequiredValue(systems).Split(',');
    }

    private void AddLearningBenchmarks()
    {
        Add("learn-patterns", "Induced patterns beside phrases, and the paper's corpus integration.", (bench, _) =>
            CorrectionsBenchmark.Patterns(bench)
        );
        Add("learn-domain", "A Europarl model that learns from Multi30k.", (bench, _) =>
            CorrectionsBenchmark.Domain(bench)
        );
        AddAwaited("learn-latency", "From a correction to its use on every worker.", (bench, _) =>
            LatencyBenchmark.RunAsync(bench)
        );
        Add("glossary", "Translating with ten thousand terms.", (bench, _) => GlossaryBenchmark.Run(bench));
    }

    private void AddClusterBenchmarks()
    {
        Option<string> optimizer = AddOption("--optimizer", "For cluster-tuning.", "mira");
        Option<int[]> workers = AddOption<int[]>("--workers", "Numbers of simulated workers.", [200]);
        Add("cluster-overhead", "A cluster's time over the pipe's.", (bench, _) =>
            new ClusterBenchmark(bench).Overhead()
        );
        Add("cluster-translating", "Two workers against one, at translating.", (bench, _) =>
            new ClusterBenchmark(bench).TranslationScaling()
        );
        Add("cluster-tuning", "Two workers against one, at tuning.", (bench, call) =>
            new ClusterBenchmark(bench).TuningScaling(call.GetRequiredValue(optimizer))
        );
        Add("cluster-growth", "Time and memory on ten times the input.", (bench, _) =>
            new ClusterBenchmark(bench).Growth()
        );
        AddAwaited("cluster-simulation", "Simulated workers against a real core node.", (bench, call) =>
            Simulation.RunAsync(bench, call.GetRequiredValue(workers))
        );
        Add("partitions", "A model in four partitions beside the same replicated.", (bench, _) =>
            LargeModelBenchmark.Partitions(bench)
        );
        Add("budget", "Training within a memory budget.", (bench, _) => LargeModelBenchmark.Budget(bench));
        Add("documents", "Time on a document of ten times the size.", (bench, _) => DocumentsBenchmark.Run(bench));
        AddAwaited("service", "Short requests during a bulk job, and memory under new words.", (bench, _) =>
            ServiceBenchmark.RunAsync(bench)
        );
    }

    private void AddReleaseBenchmarks()
    {
        Option<FileInfo?> other = AddOption<FileInfo?>("--other", "Another build's mtc executable.", null);
        Add("release", "The bytes and times of the default system beside another build's.", (bench, call) =>
            Beside(bench, call).RunDefault()
        );
        Add("release-systems", "The same for every system, on one corpus.", (bench, call) =>
            Beside(bench, call).RunEverySystem(CorpusOf(call))
        );

        ReleaseBenchmark Beside(Bench bench, ParseResult call) =>
            new(
                bench,
                call.GetValue(other)?.FullName ?? throw new InvalidOperationException("This benchmark needs --other.")
            );
    }

    private Option<T> AddRequiredOption<T>(string name, string description)
    {
        var option = new Option<T>(name)
        {
            Description = description,
            Required = true,
            Recursive = true,
        };
        Root.Add(option);
        return option;
    }

    private Option<T> AddOption<T>(string name, string description, T byDefault)
    {
        var option = new Option<T>(name)
        {
            Description = description,
            DefaultValueFactory = _ => byDefault,
            Recursive = true,
        };
        Root.Add(option);
        return option;
    }

    private void Add(string name, string description, Action<Bench, ParseResult> run)
    {
        var command = new Command(name, description);
        command.SetAction(call => run(BenchOf(call), call));
        Root.Add(command);
    }

    private void AddAwaited(string name, string description, Func<Bench, ParseResult, Task> run)
    {
        var command = new Command(name, description);
        command.SetAction((call, _) => run(BenchOf(call), call));
        Root.Add(command);
    }

    private Corpus CorpusOf(ParseResult call) => Corpus.Named(call.GetRequiredValue(_only));

    private Bench BenchOf(ParseResult call) =>
        new(
            call.GetRequiredValue(_mtc).FullName,
            call.GetRequiredValue(_data).FullName,
            call.GetRequiredValue(_work).FullName,
            call.GetValue(_moses)?.FullName,
            call.GetValue(_eflomal)?.FullName,
            call.GetValue(_threads),
            call.GetValue(_repeats)
        );
}
