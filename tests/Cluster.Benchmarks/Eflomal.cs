using System.Globalization;

namespace Cluster.Benchmarks;

/// <summary>Aligns with eflomal at the defaults of its Python wrapper, then applies grow-diag-final-and with Moses's symal.</summary>
internal static class Eflomal
{
    public static void Align(Bench bench, string source, string target, string output)
    {
        int[] sourceLengths = Encode(source, output + ".s");
        int[] targetLengths = Encode(target, output + ".t");
        int rounds = Math.Max(2, (int)Math.Round(5000 / Math.Sqrt(sourceLengths.Length)));
        int quarter = Math.Max(1, rounds / 4);
        Job.Run(
            bench.Eflomal,
            [
                "-q",
                "-m",
                "3",
                "-n",
                "3",
                "-N",
                "0.2",
                "-1",
                $"{Math.Max(2, quarter)}",
                "-2",
                $"{quarter}",
                "-3",
                $"{rounds}",
                "-s",
                output + ".s",
                "-t",
                output + ".t",
                "-f",
                output + ".f",
                "-r",
                output + ".r",
            ]
        );
        File.WriteAllLines(
            output + ".both",
            File.ReadLines(output + ".f")
                .Zip(File.ReadLines(output + ".r"), (forward, reverse) => (forward, reverse))
                .Select(
                    (links, i) =>
                        $"1\n{Origins(links.forward, targetLengths[i], 1)}\n{Origins(links.reverse, sourceLengths[i], 0)}"
                )
        );
        Job.Run(
            bench.Moses("bin/symal"),
            ["-alignment=grow", "-diagonal=yes", "-final=yes", "-both=yes"],
            output + ".both",
            output
        );
    }

    /// <summary>One side as symal reads it: the length, a stand-in for each word, and each word's link counted from 1.</summary>
    private static string Origins(string links, int length, int side)
    {
        int[] origins = new int[length];
        foreach (string link in links.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            int[] ends = [.. link.Split('-').Select(end => int.Parse(end, CultureInfo.InvariantCulture))];
            origins[ends[side]] = ends[1 - side] + 1;
        }

        return $"{length} {string.Join(' ', origins.Select(_ => 'w'))} # {string.Join(' ', origins)}";
    }

    private static int[] Encode(string text, string path)
    {
        var ids = new Dictionary<string, int>();
        int[][] sentences =
        [
            .. File.ReadLines(text)
                .Select(line =>
                    line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
                        .Select(word => ids.TryAdd(word, ids.Count) ? ids.Count - 1 : ids[word])
                        .ToArray()
                ),
        ];
        File.WriteAllLines(
            path,
            sentences
                .Select(words => $"{words.Length} {string.Join(' ', words)}")
                .Prepend($"{sentences.Length} {ids.Count}")
        );
        return [.. sentences.Select(words => words.Length)];
    }
}
