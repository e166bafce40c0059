using Cluster.Engine.Work;

namespace Cluster.Engine.Learning.Corpora;

/// <summary>Reads files that must match line by line.</summary>
internal static class ParallelText
{
    /// <summary>Each file's lines. Files that are empty or differ in length are refused.</summary>
    public static IReadOnlyList<string>[] Read(IReadOnlyList<string> paths, string? encoding, WorkContext work)
    {
        var texts = new IReadOnlyList<string>[paths.Count];
        work.For(paths.Count, index => texts[index] = new StoredLines([paths[index]], encoding, work));
        CheckLengths(paths, texts);
        return texts;
    }

    public static void CheckLengths(IReadOnlyList<string> paths, IReadOnlyList<string>[] texts)
    {
        for (int i = 1; i < texts.Length; i++)
        {
            if (texts[i].Count != texts[0].Count)
            {
                throw new MtcException(
                    $"{paths[0]} has {texts[0].Count} lines and {paths[i]} has {texts[i].Count}. Give files that match line by line."
                );
            }
        }

        if (texts[0].Count == 0)
        {
            throw new MtcException($"{paths[0]} is empty. Give a file with one sentence a line.");
        }
    }

    /// <summary>Tokenises lines on every thread, a wave at a time, so that the whole text never exists as strings.</summary>
    public static IEnumerable<string[]> Tokenize(
        IEnumerable<string> lines,
        Func<string, string[]> tokenize,
        WorkContext work
    )
    {
        const int LinesPerShare = 256;
        foreach (string[] wave in lines.Chunk(4 * LinesPerShare * work.Threads))
        {
            string[][] sentences = new string[wave.Length][];
            work.For((wave.Length + LinesPerShare - 1) / LinesPerShare, share =>
            {
                for (
                    int line = share * LinesPerShare;
                    line < Math.Min(wave.Length, (share + 1) * LinesPerShare);
                    line++
                )
                {
                    sentences[line] = tokenize(wave[line]);
                }
            });
            foreach (string[] sentence in sentences)
            {
                yield return sentence;
            }
        }
    }
}
