namespace Cluster.Engine.Text;

/// <summary>
/// Splits text at white space and control characters alone, as text that is already tokenised needs. A word that would
/// show as nothing, such as a lone zero-width space, is dropped.
/// </summary>
internal static class Words
{
    private const int TypicalCharactersPerWord = 4;

    public static string[] Split(string line)
    {
        List<string> words = new(EstimateCount(line));
        int end = 0;
        while (Next(line, end, out int start, out end))
        {
            words.Add(line[start..end]);
        }

        return [.. words];
    }

    /// <summary>A capacity that a list of a line's words will seldom outgrow.</summary>
    public static int EstimateCount(string line) => (line.Length / TypicalCharactersPerWord) + 1;

    /// <summary>Finds the first word at or after <paramref name="from"/>, and says whether there is one.</summary>
    public static bool Next(ReadOnlySpan<char> line, int from, out int start, out int end)
    {
        bool isVisible = false;
        start = from;
        for (end = from; end < line.Length; end++)
        {
            if (!Characters.IsSeparator(line[end]))
            {
                isVisible = isVisible || !Characters.IsInvisible(line[end]);
            }
            else if (isVisible)
            {
                break;
            }
            else
            {
                start = end + 1;
            }
        }

        return isVisible;
    }
}
