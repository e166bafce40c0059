namespace Cluster.Engine.Primitives;

/// <summary>Pairs off the words that two sentences share, in order, by a longest common subsequence.</summary>
internal static class Subsequence
{
    public const int Unmatched = -1;

    /// <summary>
    /// For each item of <paramref name="first"/>, its place in <paramref name="second"/>, or <see cref="Unmatched"/>.
    /// </summary>
    public static int[] Match(string[] first, string[] second, Func<string, string, bool> same)
    {
        int[,] common = CommonLengths(first, second, same);
        int[] places = new int[first.Length];
        int j = 0;
        for (int i = 0; i < first.Length; i++)
        {
            // Pass over items of the second for as long as that loses no match.
            while (j < second.Length && !same(first[i], second[j]) && common[i, j + 1] == common[i, j])
            {
                j++;
            }

            if (j < second.Length && same(first[i], second[j]))
            {
                places[i] = j;
                j++;
            }
            else
            {
                places[i] = Unmatched;
            }
        }

        return places;
    }

    /// <summary>
    /// At [i, j], the length of the longest common subsequence of <c>first[i..]</c> and <c>second[j..]</c>.
    /// </summary>
    private static int[,] CommonLengths(string[] first, string[] second, Func<string, string, bool> same)
    {
        int[,] common = new int[first.Length + 1, second.Length + 1];
        for (int i = first.Length - 1; i >= 0; i--)
        {
            for (int j = second.Length - 1; j >= 0; j--)
            {
                common[i, j] = same(first[i], second[j])
                    ? common[i + 1, j + 1] + 1
                    : Math.Max(common[i + 1, j], common[i, j + 1]);
            }
        }

        return common;
    }
}
