using Cluster.Engine.Text;

namespace Cluster.Engine.Corpora;

/// <summary>Reads files that must match line by line.</summary>
internal static class ParallelText
{
    /// <summary>Each file's lines. Files that are empty or differ in length are refused.</summary>
    public static List<string>[] Read(IReadOnlyList<string> paths, string? encoding, WorkContext work)
    {
        var texts = new List<string>[paths.Count];
        work.For(paths.Count, index => texts[index] = LineReader.ReadAll(paths[index], encoding, work.Note));
        CheckLengths(paths, texts);
        return texts;
    }

    public static void CheckLengths(IReadOnlyList<string> paths, List<string>[] texts)
    {
        for (int i = 1; i < texts.Length; i++)
        {
            if (texts[i].Count != texts[0].Count)
            {
                throw new MtcException($"{paths[0]} has {texts[0].Count} lines and {paths[i]} has {texts[i].Count}. Give files that match line by line.");
            }
        }

        if (texts[0].Count == 0)
        {
            throw new MtcException($"{paths[0]} is empty. Give a file with one sentence a line.");
        }
    }

    /// <summary>Tokenises lines on every thread. Equal tokens share one string, which is most of a corpus's memory.</summary>
    public static string[][] Tokenize(IReadOnlyList<string> lines, Func<string, string[]> tokenize, WorkContext work)
    {
        const int LinesPerShare = 1024;
        string[][] sentences = new string[lines.Count][];
        work.For((lines.Count + LinesPerShare - 1) / LinesPerShare, () => new HashSet<string>(), (share, known) =>
        {
            for (int line = share * LinesPerShare; line < Math.Min(lines.Count, (share + 1) * LinesPerShare); line++)
            {
                foreach (ref string token in (sentences[line] = tokenize(lines[line])).AsSpan())
                {
                    if (known.TryGetValue(token, out string? shared))
                    {
                        token = shared;
                    }
                    else
                    {
                        known.Add(token);
                    }
                }
            }
        });
        return sentences;
    }
}
