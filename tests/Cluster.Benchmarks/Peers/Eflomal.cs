using System.Globalization;
using Cluster.Benchmarks.Harness;

namespace Cluster.Benchmarks.Peers;

/// <summary>
/// Aligns with eflomal at the defaults of its Python wrapper, then applies grow-diag-final-and with Moses's symal.
/// </summary>
internal static class Eflomal
{
    // The wrapper runs this many rounds divided by the square root of the number of pairs.
    private const int RoundsScale = 5000;

    // The HMM with fertility, three independent samplers, and a prior of 0.2 for the empty word.
    private static readonly string[] ModelFlags = ["-q", "-m", "3", "-n", "3", "-N", "0.2"];

    private enum Side
    {
        Source,
        Target,
    }

    public static void Align(Bench bench, string source, string target, string output)
    {
        string sourceIds = output + ".source";
        string targetIds = output + ".target";
        string forwardFile = output + ".forward";
        string reverseFile = output + ".reverse";
        int[] sourceLengths = WriteAsIds(source, sourceIds);
        int[] targetLengths = WriteAsIds(target, targetIds);
        int pairs = sourceLengths.Length;
        string[] files = ["-s", sourceIds, "-t", targetIds, "-f", forwardFile, "-r", reverseFile];
        ProcessRun.Of(bench.Eflomal, [.. ModelFlags, .. RoundFlags(pairs), .. files]);

        string[] forward = Outputs.ReadLines(forwardFile, pairs);
        string[] reverse = Outputs.ReadLines(reverseFile, pairs);
        string bothFile = output + ".both";
        using (var both = new StreamWriter(bothFile))
        {
            for (int pair = 0; pair < pairs; pair++)
            {
                both.WriteLine("1");
                both.WriteLine(ForSymal(forward[pair], targetLengths[pair], Side.Target));
                both.WriteLine(ForSymal(reverse[pair], sourceLengths[pair], Side.Source));
            }
        }

        string[] growDiagFinalAnd = ["-alignment=grow", "-diagonal=yes", "-final=yes", "-both=yes"];
        ProcessRun.Of(bench.Moses("bin/symal"), growDiagFinalAnd, bothFile, output);
    }

    /// <summary>The rounds of Model 1, of the HMM, and of the HMM with fertility.</summary>
    private static string[] RoundFlags(int pairs)
    {
        int rounds = Math.Max(2, (int)Math.Round(RoundsScale / Math.Sqrt(pairs)));
        int quarter = Math.Max(1, rounds / 4);
        return ["-1", $"{Math.Max(2, quarter)}", "-2", $"{quarter}", "-3", $"{rounds}"];
    }

    /// <summary>
    /// One side as symal reads it: the length, a stand-in for each word, and each word's link counted from 1.
    /// </summary>
    private static string ForSymal(string links, int length, Side side)
    {
        int[] partners = new int[length];
        foreach (string link in Outputs.Words(links))
        {
            int[] ends = Array.ConvertAll(link.Split('-'), end => int.Parse(end, CultureInfo.InvariantCulture));
            if (side == Side.Source)
            {
                partners[ends[0]] = ends[1] + 1;
            }
            else
            {
                partners[ends[1]] = ends[0] + 1;
            }
        }

        return $"{length} {string.Join(' ', Enumerable.Repeat('w', length))} # {string.Join(' ', partners)}";
    }

    /// <summary>Writes text in eflomal's own format, and returns the length of each sentence.</summary>
    private static int[] WriteAsIds(string text, string path)
    {
        Dictionary<string, int> ids = [];
        int[][] sentences = [.. File.ReadLines(text).Select(line => Array.ConvertAll(Outputs.Words(line), IdOf))];
        IEnumerable<string> lines = sentences.Select(words => $"{words.Length} {string.Join(' ', words)}");
        File.WriteAllLines(path, lines.Prepend($"{sentences.Length} {ids.Count}"));
        return Array.ConvertAll(sentences, words => words.Length);

        int IdOf(string word)
        {
            ids.TryAdd(word, ids.Count);
            return ids[word];
        }
    }
}
