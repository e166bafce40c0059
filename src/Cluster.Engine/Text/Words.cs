namespace Cluster.Engine.Text;

/// <summary>The tokens of text that is already tokenised.</summary>
internal static class Words
{
    /// <summary>Splits at any white space or control character, and drops tokens that would show as nothing.</summary>
    public static string[] Split(string line)
    {
        List<string> words = new((line.Length / 4) + 1);
        for (int end = 0; Next(line, end, out int start, out end); )
        {
            words.Add(line[start..end]);
        }

        return [.. words];
    }

    /// <summary>Finds the first token at or after <paramref name="from"/>.</summary>
    public static bool Next(ReadOnlySpan<char> line, int from, out int start, out int end)
    {
        bool visible = false;
        for (start = end = from; end < line.Length; end++)
        {
            if (!Characters.IsSeparator(line[end]))
            {
                visible = visible || !Characters.IsInvisible(line[end]);
            }
            else if (visible)
            {
                break;
            }
            else
            {
                start = end + 1;
            }
        }

        return visible;
    }
}
