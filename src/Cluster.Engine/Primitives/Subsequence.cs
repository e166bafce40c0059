namespace Cluster.Engine.Primitives;

internal static class Subsequence
{
    /// <summary>For each item of <paramref name="first"/>, its place in <paramref name="second"/> in a longest common subsequence, or -1.</summary>
    public static int[] Match(string[] first, string[] second, Func<string, string, bool> same)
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

        int[] places = new int[first.Length];
        for (int i = 0, j = 0; i < first.Length; i++)
        {
            while (j < second.Length && !same(first[i], second[j]) && common[i, j + 1] == common[i, j])
            {
                j++;
            }

            places[i] = j < second.Length && same(first[i], second[j]) ? j++ : -1;
        }

        return places;
    }
}
