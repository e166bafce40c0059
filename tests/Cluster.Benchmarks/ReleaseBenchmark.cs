using Cluster.Benchmarks.Harness;
using Cluster.Benchmarks.Systems;
using Cluster.Engine.Systems;

namespace Cluster.Benchmarks;

/// <summary>
/// This mtc beside another build, for a change that is meant to alter no result. It fails at the first model or
/// translation whose bytes differ, and otherwise gives this build's time over the other's.
/// </summary>
internal sealed class ReleaseBenchmark(Bench bench, string otherMtc)
{
    private const int ListLength = 10;

    private readonly Bench _other = bench with { Mtc = otherMtc };

    /// <summary>Trains and tunes the default system on Hansards, and translates with it.</summary>
    public void RunDefault()
    {
        WriteHeader();
        Corpus corpus = Corpus.Hansards;
        string model = Path.Combine(bench.Folder("release"), corpus.Name);
        CompareTraining("Training and tuning", model, [.. corpus.TrainCall(bench, model), .. corpus.DevOptions(bench)]);
        CompareTranslating("Translating", SpeedInput.Write(bench).Path, ["translate", "--model", model]);
    }

    /// <summary>
    /// Trains and tunes every system on one corpus, and makes each one's n-best lists for the test set.
    /// </summary>
    public void RunEverySystem(Corpus corpus)
    {
        WriteHeader();
        string[] systems = [.. SystemCatalog.BuiltIn.Names];
        string model = Path.Combine(bench.Folder("release"), $"{corpus.Name}.all");
        CompareTraining("Training and tuning all", model, SystemsModel.TrainCall(bench, corpus, systems, model));
        foreach (string system in systems)
        {
            string[] call =
            [
                "translate",
                "--model",
                model,
                "--system",
                system,
                "--nbest",
                $"{ListLength}",
                "--format",
                "jsonl",
            ];
            CompareTranslating($"Lists of {system}", corpus.Packed(bench, "test", corpus.From), call);
        }
    }

    private static void WriteHeader() =>
        Table.Header("Work, with the same bytes", "The other build, s", "This build, s", "Ratio of medians");

    private static string ListSeconds(List<ProcessRun> runs) =>
        string.Join(", ", runs.Select(run => $"{run.Seconds:F2}"));

    private void CompareTraining(string work, string model, string[] call) => Compare(work, build =>
        {
            if (Directory.Exists(model))
            {
                Directory.Delete(model, recursive: true);
            }

            // The manifest has every weight, and the checksum of every part.
            ProcessRun run = build.RunMtc(call);
            return new Result(run, Outputs.Digest(Path.Combine(model, "model.json")));
        });

    private void CompareTranslating(string work, string input, string[] call) => Compare(work, build =>
        {
            string output = bench.ScratchFile("release");
            ProcessRun run = build.RunMtc(call, input, output);
            return new Result(run, Outputs.Digest(output));
        });

    /// <summary>
    /// The builds take turns, and also take turns to go first, so that neither always meets warmer caches.
    /// </summary>
    private void Compare(string work, Func<Bench, Result> measure)
    {
        List<ProcessRun> otherRuns = [];
        List<ProcessRun> ownRuns = [];
        List<string> digests = [];
        for (int repeat = 0; repeat < bench.Repeats; repeat++)
        {
            bool[] ownTurns = repeat % 2 == 0 ? [false, true] : [true, false];
            foreach (bool isOwn in ownTurns)
            {
                Result result = measure(isOwn ? bench : _other);
                List<ProcessRun> runs = isOwn ? ownRuns : otherRuns;
                runs.Add(result.Run);
                digests.Add(result.Digest);
            }

            Outputs.CheckSame($"bytes in: {work}", digests);
        }

        double ratio = ProcessRun.MedianSeconds(ownRuns) / ProcessRun.MedianSeconds(otherRuns);
        Table.Row(work, ListSeconds(otherRuns), ListSeconds(ownRuns), $"{ratio:F3}");
    }

    private sealed record Result(ProcessRun Run, string Digest);
}
