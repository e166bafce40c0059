using Cluster.Benchmarks.Harness;
using Cluster.Benchmarks.Peers;

namespace Cluster.Benchmarks.Phrase;

/// <summary>
/// What each beam costs and gains with mtc's own Hansards model, so that a speed is always given with the quality of
/// the same setting. The default beam is chosen by the dev set, and the test set is only reported.
/// </summary>
internal static class BeamBenchmark
{
    private const int DefaultBeam = 20;

    private static readonly int[] Beams = [4, 6, 10, DefaultBeam, 50, 200];

    public static void Run(Bench bench, string preset)
    {
        var input = SpeedInput.Write(bench);
        string output = bench.ScratchFile("beams");
        List<Setting> settings = [];
        foreach (int beam in preset == Bench.DefaultPreset ? Beams : [DefaultBeam])
        {
            string[] call = ["translate", "--model", bench.ModelFolder(Corpus.Hansards, preset), "--beam", $"{beam}"];
            settings.Add(new Setting($"Beam {beam}", text => bench.RunMtc(call, text, output)));
        }

        if (bench.MosesRoot is not null)
        {
            const int PopLimit = MosesPipeline.DefaultPopLimit;
            var moses = new MosesPipeline(bench, Corpus.Hansards);
            settings.Add(
                new Setting($"Moses2 at pop limit {PopLimit}", text => moses.Translate(text, output, PopLimit))
            );
        }

        // The settings take turns, so that a change in the machine's speed meets them all.
        for (int repeat = 0; repeat < bench.Repeats; repeat++)
        {
            foreach (Setting setting in settings)
            {
                setting.Runs.Add(setting.Translate(input.Path));
                Outputs.ReadLines(output, input.Lines);
            }
        }

        Table.Header("Setting", "Words a second", "Peak MB", "Dev BLEU", "Test BLEU");
        foreach (Setting setting in settings)
        {
            string speed = $"{input.WordsPerSecond(setting.Runs):N0}";
            string memory = $"{setting.Runs.Max(run => run.PeakMegabytes):F0}";
            Table.Row(setting.Name, speed, memory, $"{Bleu(setting, "dev"):F2}", $"{Bleu(setting, "test"):F2}");
        }

        double Bleu(Setting setting, string set)
        {
            Corpus corpus = Corpus.Hansards;
            setting.Translate(corpus.Plain(bench, set, corpus.From));
            return bench.Bleu(output, corpus.Plain(bench, set, corpus.To), corpus.BleuTokenizer);
        }
    }

    /// <summary>One way to translate a file into the benchmark's output, and its timed runs.</summary>
    private sealed record Setting(string Name, Func<string, ProcessRun> Translate)
    {
        public List<ProcessRun> Runs { get; } = [];
    }
}
