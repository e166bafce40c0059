using System.Globalization;
using Cluster.Benchmarks.Harness;
using Cluster.Benchmarks.Peers;

namespace Cluster.Benchmarks.Phrase;

/// <summary>
/// Moses2 and mtc on the same Hansards model, which the training benchmark leaves behind. For each pop limit it finds
/// the smallest listed beam whose mean model score is no lower than Moses2's, and then times the two whole processes in
/// turn.
/// </summary>
internal sealed class SpeedBenchmark(Bench bench)
{
    private static readonly int[] PopLimits = [20, 100, 400];
    private static readonly int[] Beams =
    [
        2,
        3,
        4,
        5,
        6,
        7,
        8,
        10,
        12,
        15,
        20,
        25,
        30,
        35,
        40,
        50,
        60,
        80,
        100,
        150,
        200,
        400,
    ];

    private readonly MosesPipeline _moses = new(bench, Corpus.Hansards);
    private readonly SpeedInput _input = SpeedInput.Write(bench);
    private readonly string _model = Path.Combine(bench.Work, "imported");
    private readonly string _output = bench.ScratchFile("speed");
    private readonly Dictionary<int, double> _scoreByBeam = [];

    public void Run()
    {
        ProcessRun.Of(bench.Mtc, ["import", "moses", _moses.TextIni, "--from", "fr", "--to", "en", "--model", _model]);
        Console.WriteLine($"{_input.Lines:N0} lines, {_input.Words:N0} words.");
        string[] columns = ["Score", "Words a second", "Peak MB"];
        Table.Header(["Pop limit", .. columns, "mtc's beam", .. columns, "Speed ratio", "Memory ratio"]);
        foreach (int popLimit in PopLimits)
        {
            Compare(popLimit);
        }
    }

    private void Compare(int popLimit)
    {
        double mosesScore = _moses.MeanScore(_input, popLimit);
        int beam = SmallestBeamThatReaches(mosesScore);
        List<ProcessRun> mosesRuns = [];
        List<ProcessRun> mtcRuns = [];
        for (int repeat = 0; repeat < bench.Repeats; repeat++)
        {
            mosesRuns.Add(_moses.Translate(_input.Path, _output, popLimit));
            Outputs.ReadLines(_output, _input.Lines);
            mtcRuns.Add(Translate(beam, "text"));
            Outputs.ReadLines(_output, _input.Lines);
        }

        Result moses = Summarise(mosesScore, mosesRuns);
        Result mtc = Summarise(MeanScore(beam), mtcRuns);
        string speedRatio = $"{mtc.WordsPerSecond / moses.WordsPerSecond:F1}";
        string memoryRatio = $"{mtc.PeakMegabytes / moses.PeakMegabytes:F2}";
        Table.Row([$"{popLimit}", .. moses.Cells, $"{beam}", .. mtc.Cells, speedRatio, memoryRatio]);
    }

    private int SmallestBeamThatReaches(double score)
    {
        foreach (int beam in Beams)
        {
            if (MeanScore(beam) >= score)
            {
                return beam;
            }
        }

        throw new InvalidOperationException($"No beam up to {Beams[^1]} reaches Moses2's mean score of {score:F4}.");
    }

    private double MeanScore(int beam)
    {
        if (!_scoreByBeam.TryGetValue(beam, out double mean))
        {
            // The score is the last field of each line.
            Translate(beam, "moses");
            string[] lines = Outputs.ReadLines(_output, _input.Lines);
            mean = lines.Average(line => double.Parse(line.Split('|')[^1], CultureInfo.InvariantCulture));
            _scoreByBeam[beam] = mean;
        }

        return mean;
    }

    private ProcessRun Translate(int beam, string format) =>
        bench.RunMtc(["translate", "--model", _model, "--beam", $"{beam}", "--format", format], _input.Path, _output);

    private Result Summarise(double score, List<ProcessRun> runs) =>
        new(score, _input.WordsPerSecond(runs), runs.Max(run => run.PeakMegabytes));

    private sealed record Result(double MeanScore, double WordsPerSecond, double PeakMegabytes)
    {
        public string[] Cells => [$"{MeanScore:F4}", $"{WordsPerSecond:N0}", $"{PeakMegabytes:F0}"];
    }
}
