using System.CommandLine;
using System.Globalization;
using Cluster.Benchmarks;
using Cluster.Benchmarks.Scaling;

CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
var mtc = new Option<FileInfo>("--mtc")
{
    Description = "The mtc executable.",
    Required = true,
    Recursive = true,
};
var data = new Option<DirectoryInfo>("--data")
{
    Description = "The folder of corpora.",
    Required = true,
    Recursive = true,
};
var work = new Option<DirectoryInfo>("--work")
{
    Description = "A scratch folder.",
    Required = true,
    Recursive = true,
};
var moses = new Option<DirectoryInfo?>("--moses") { Description = "A built Moses checkout.", Recursive = true };
var eflomal = new Option<FileInfo?>("--eflomal") { Description = "The eflomal executable.", Recursive = true };
var threads = new Option<int>("--threads") { DefaultValueFactory = _ => Environment.ProcessorCount, Recursive = true };
var repeats = new Option<int>("--repeats")
{
    Description = "Timed runs, or seeds in training.",
    DefaultValueFactory = _ => 3,
    Recursive = true,
};
var only = new Option<string>("--only")
{
    Description = "Only corpora whose name contains this.",
    DefaultValueFactory = _ => "",
    Recursive = true,
};
var root = new RootCommand("Measures mtc beside its peers. See docs/benchmarks.md.")
{
    mtc,
    data,
    work,
    moses,
    eflomal,
    threads,
    repeats,
    only,
};

var preset = new Option<string>("--preset")
{
    Description = "For training and beams.",
    DefaultValueFactory = _ => "fast",
    Recursive = true,
};
root.Add(preset);
Add("training", "Training time, tuning time and test BLEU.", (bench, call) =>
    TrainingBenchmark.Run(
        bench,
        Corpus.All.Where(corpus => corpus.Name.Contains(call.GetRequiredValue(only), StringComparison.Ordinal)),
        call.GetValue(repeats),
        call.GetRequiredValue(preset)
    )
);
Add("speed", "Words a second and memory beside Moses2.", (bench, call) =>
    SpeedBenchmark.Run(bench, call.GetValue(repeats))
);
Add("beams", "Speed and dev BLEU at each beam.", (bench, call) =>
    SpeedBenchmark.Curve(bench, call.GetRequiredValue(preset))
);
Add("startup", "Time to the first line of a pipe.", (bench, call) =>
    StartupBenchmark.Run(bench, call.GetValue(repeats))
);
Add("alignment", "Alignment error rate.", (bench, _) => AlignmentBenchmark.Run(bench));
Add("perplexity", "Perplexity beside KenLM.", (bench, _) => PerplexityBenchmark.Run(bench));
Add("analysis", "Accuracy of the tagger, chunker and parser.", (bench, call) =>
    AnalysisBenchmark.Accuracy(bench, call.GetRequiredValue(only))
);
Add("analysis-speed", "Time to train an analyser, and sentences a second.", (bench, _) =>
    AnalysisBenchmark.Speed(bench)
);
Add("cluster-overhead", "A cluster's time over the pipe's.", (bench, call) =>
    new ClusterBenchmark(bench, call.GetValue(repeats)).Overhead()
);
Add("cluster-translating", "Two workers against one, at translating.", (bench, call) =>
    new ClusterBenchmark(bench, call.GetValue(repeats)).Scaling(optimizer: null)
);
var optimizer = new Option<string>("--optimizer")
{
    Description = "For cluster-tuning.",
    DefaultValueFactory = _ => "mira",
    Recursive = true,
};
root.Add(optimizer);
Add("cluster-tuning", "Two workers against one, at tuning.", (bench, call) =>
    new ClusterBenchmark(bench, call.GetValue(repeats)).Scaling(call.GetRequiredValue(optimizer))
);
Add("cluster-growth", "Time and memory on ten times the input.", (bench, _) => new ClusterBenchmark(bench, 1).Growth());
var workers = new Option<int[]>("--workers")
{
    Description = "Numbers of simulated workers.",
    DefaultValueFactory = _ => [200],
    Recursive = true,
};
root.Add(workers);
Add("cluster-simulation", "Simulated workers against a real core node.", (bench, call) =>
    Simulation.Run(bench, call.GetRequiredValue(workers))
);
Add("partitions", "A model in four partitions beside the same replicated.", (bench, call) =>
    LargeModelBenchmark.Partitions(bench, call.GetValue(repeats))
);
Add("budget", "Training within a memory budget.", (bench, _) => LargeModelBenchmark.Budget(bench));
var systems = new Option<string>("--systems")
{
    Description = "The systems to compare.",
    DefaultValueFactory = _ => "phrase",
    Recursive = true,
};
var shortest = new Option<int>("--shortest")
{
    Description = "The fewest words in a test sentence.",
    DefaultValueFactory = _ => 1,
    Recursive = true,
};
var longest = new Option<int>("--longest")
{
    Description = "The most words in a test sentence.",
    DefaultValueFactory = _ => 20,
    Recursive = true,
};
Array.ForEach<Option>([systems, shortest, longest], root.Add);
Add("systems", "Quality, coverage and speed of several systems on one corpus.", (bench, call) =>
    SystemsBenchmark.Run(
        bench,
        Corpus.Named(call.GetRequiredValue(only)),
        call.GetRequiredValue(systems),
        call.GetValue(shortest),
        call.GetValue(longest)
    )
);
Add("brackets", "Nodes and BLEU with automatic brackets and with none.", (bench, call) =>
    SystemsBenchmark.Brackets(bench, Corpus.Named(call.GetRequiredValue(only)), call.GetRequiredValue(systems))
);
Add("learn-patterns", "Induced patterns beside phrases, and the paper's corpus integration.", (bench, _) =>
    LearningBenchmark.Patterns(bench)
);
Add("learn-domain", "A Europarl model that learns from Multi30k.", (bench, _) => LearningBenchmark.Adaptation(bench));
Add("learn-latency", "From a correction to its use on every worker.", (bench, _) =>
    LearningBenchmark.LatencyAsync(bench).GetAwaiter().GetResult()
);
Add("glossary", "Translating with ten thousand terms.", (bench, call) =>
    LearningBenchmark.Glossary(bench, call.GetValue(repeats))
);
Add("documents", "Time on a document of ten times the size.", (bench, _) => ServiceBenchmark.Documents(bench));
Add("service", "Short requests during a bulk job, and memory under new words.", (bench, _) =>
    ServiceBenchmark.RequestsAsync(bench).GetAwaiter().GetResult()
);
return root.Parse(args).Invoke();

void Add(string name, string description, Action<Bench, ParseResult> run)
{
    var command = new Command(name, description);
    command.SetAction(call =>
        run(
            new Bench(
                call.GetRequiredValue(mtc).FullName,
                call.GetRequiredValue(data).FullName,
                call.GetRequiredValue(work).FullName,
                call.GetValue(moses)?.FullName,
                call.GetValue(eflomal)?.FullName,
                call.GetValue(threads)
            ),
            call
        )
    );
    root.Add(command);
}
