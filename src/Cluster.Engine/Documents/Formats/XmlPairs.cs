using Cluster.Engine.Text;

namespace Cluster.Engine.Documents.Formats;

/// <summary>What the XML formats TMX, TBX and XLIFF share in reading pairs.</summary>
internal static class XmlPairs
{
    /// <summary>
    /// The text of an element. It leaves out native codes, which are the elements that carry the markup of the document
    /// that was translated, and keeps the content of the elements that only wrap text.
    /// </summary>
    public static string PlainTextOf(XmlSpan element) =>
        string.Concat(
            element.Children.Select(node =>
                node.Name switch
                {
                    "" => node.Text,
                    "g" or "pc" or "mrk" or "hi" or "seg" => PlainTextOf(node),
                    _ => "",
                }
            )
        );

    /// <summary>
    /// Adds an entry that has a variant for each of its languages, if it has the two that are wanted.
    /// </summary>
    public static void AddVariants(CorpusBuilder corpus, List<XmlSpan> variants, Func<XmlSpan, string> textOf)
    {
        string?[] tags = [.. variants.Select(variant => variant["lang"])];
        LanguagePlaces places = LanguageNames.Find(tags, corpus.Languages.From, corpus.Languages.To);
        if (places.HasBoth)
        {
            corpus.Add(textOf(variants[places.Source]), textOf(variants[places.Target]));
        }
        else
        {
            corpus.SkipOtherLanguages(tags);
        }
    }
}
