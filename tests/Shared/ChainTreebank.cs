using System.Globalization;

namespace Cluster.Testing;

/// <summary>
/// Trees for the sentences of a <see cref="MadeUpCorpus"/>, in which every word depends on the one before.
/// </summary>
internal static class ChainTreebank
{
    private static readonly string[] Tags = ["NOUN", "VERB", "ADJ"];

    /// <summary>Lines of CoNLL-U. A word's tag follows from its number.</summary>
    public static IEnumerable<string> Lines(IEnumerable<string> sentences)
    {
        foreach (string sentence in sentences)
        {
            foreach ((int before, string word) in sentence.Split(' ').Index())
            {
                string tag = Tags[int.Parse(word[1..], CultureInfo.InvariantCulture) % Tags.Length];
                string relation = before == 0 ? "root" : "obj";
                yield return $"{before + 1}\t{word}\t{word}\t{tag}\t_\t_\t{before}\t{relation}\t_\t_";
            }

            yield return "";
        }
    }
}
