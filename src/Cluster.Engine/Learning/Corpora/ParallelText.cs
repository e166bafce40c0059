using Cluster.Engine.Work;

namespace Cluster.Engine.Learning.Corpora;

/// <summary>Reads and tokenises files that must match line by line, such as a text and its translation.</summary>
internal static class ParallelText
{
    private const int LinesPerShare = 256;

    /// <summary>A batch gives each thread several shares, so that few threads wait at its end.</summary>
    private const int SharesPerThread = 4;

    /// <summary>Each file's lines. Files that are empty or differ in length are refused.</summary>
    public static IReadOnlyList<string>[] Read(IReadOnlyList<string> paths, string? encoding, WorkContext work)
    {
        var texts = new IReadOnlyList<string>[paths.Count];
        work.For(paths.Count, index => texts[index] = new StoredLines([paths[index]], encoding, work));
        CheckLengths(paths, texts);
        return texts;
    }

    /// <summary>Refuses texts that are empty or differ in length. The paths name them in the message.</summary>
    public static void CheckLengths(IReadOnlyList<string> paths, IReadOnlyList<string>[] texts)
    {
        for (int i = 1; i < texts.Length; i++)
        {
            if (texts[i].Count != texts[0].Count)
            {
                throw new MtcException(
                    $"{paths[0]} has {texts[0].Count} lines and {paths[i]} has {texts[i].Count}. "
                        + "Give files that match line by line."
                );
            }
        }

        if (texts[0].Count == 0)
        {
            throw new MtcException($"{paths[0]} is empty. Give a file with one sentence a line.");
        }
    }

    /// <summary>
    /// Tokenises lines on every thread, and yields them in order. It works a batch at a time, so that the whole text
    /// never exists as strings.
    /// </summary>
    public static IEnumerable<string[]> Tokenize(
        IEnumerable<string> lines,
        Func<string, string[]> tokenize,
        WorkContext work
    )
    {
        int linesPerBatch = SharesPerThread * LinesPerShare * work.Threads;
        return lines.Chunk(linesPerBatch).SelectMany(batch => TokenizeBatch(batch, tokenize, work));
    }

    private static string[][] TokenizeBatch(string[] lines, Func<string, string[]> tokenize, WorkContext work)
    {
        string[][] sentences = new string[lines.Length][];
        int shares = (lines.Length + LinesPerShare - 1) / LinesPerShare;
        work.For(shares, share =>
        {
            int end = Math.Min(lines.Length, (share + 1) * LinesPerShare);
            for (int line = share * LinesPerShare; line < end; line++)
            {
                sentences[line] = tokenize(lines[line]);
            }
        });
        return sentences;
    }
}
