namespace Cluster.Engine.Documents.Formats;

/// <summary>
/// TermBase eXchange, in which each concept has one or more terms in each of its languages. A concept gives one pair,
/// of its preferred terms, and a deprecated term is never used. Versions 2 and 3 name their elements differently.
/// </summary>
internal sealed class TbxFormat : ICorpusFormat
{
    public string Name => "TBX";

    public IReadOnlyList<string> Extensions { get; } = [".tbx"];

    public void ReadPairs(TextFile file, CorpusBuilder corpus)
    {
        foreach (XmlSpan concept in XmlSpan.Parse(file).Find("termEntry", "conceptEntry"))
        {
            XmlPairs.AddVariants(corpus, concept.Find("langSet", "langSec"), BestTerm);
        }
    }

    private static string BestTerm(XmlSpan language)
    {
        IEnumerable<XmlSpan> usable = language.Find("term").Where(term => Preference(term) >= 0);
        return usable.MaxBy(Preference)?.Text ?? "";
    }

    /// <summary>How many of a term's notes recommend it, less how many warn against it.</summary>
    private static int Preference(XmlSpan term)
    {
        int preference = 0;
        foreach (XmlSpan note in term.Parent!.Find("termNote"))
        {
            if (Says(note, "preferred"))
            {
                preference++;
            }
            else if (Says(note, "deprecated") || Says(note, "superseded"))
            {
                preference--;
            }
        }

        return preference;
    }

    // A status is spelled out in several ways, such as "preferred" and "preferredTerm-admn-sts".
    private static bool Says(XmlSpan note, string status) => note.Text.StartsWith(status, StringComparison.Ordinal);
}
