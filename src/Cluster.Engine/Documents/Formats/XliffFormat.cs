using Cluster.Engine.Text;

namespace Cluster.Engine.Documents.Formats;

/// <summary>
/// Declares XLIFF 1.2 and 2, which <see cref="Xliff"/> reads. As a corpus, a file gives the units whose translations
/// are finished, in whichever direction it translates.
/// </summary>
internal sealed class XliffFormat : IDocumentFormat, ICorpusFormat
{
    public string Name => "XLIFF";

    public IReadOnlyList<string> Extensions { get; } = [".xlf", ".xliff"];

    public IDocument Open(DocumentSource source) => Xliff.Read(source.Decode(), source.Languages);

    public void ReadPairs(TextFile file, CorpusBuilder corpus)
    {
        foreach (XmlSpan unit in Xliff.Units(file, out _))
        {
            ReadUnit(unit, corpus);
        }
    }

    private static void ReadUnit(XmlSpan unit, CorpusBuilder corpus)
    {
        XmlSpan? source = unit.Elements("source").FirstOrDefault();
        XmlSpan? target = unit.Elements("target").FirstOrDefault();
        string? sourceTag = Xliff.LanguageOf(unit, target: false);
        string? targetTag = Xliff.LanguageOf(unit, target: true) ?? target?["lang"];

        LanguagePair wanted = corpus.Languages;
        bool reversed = LanguageNames.Find([sourceTag, targetTag], wanted.From, wanted.To) is { Source: 1, Target: 0 };
        bool forward = MayBe(sourceTag, wanted.From) && MayBe(targetTag, wanted.To);

        string state = target?.Inherited("state") ?? "";
        bool isUnstarted = state is "new" or "needs-translation" or "initial";
        bool awaitsReview =
            state.StartsWith("needs-", StringComparison.Ordinal) || unit["subState"] == "mtc:needs-review";

        if (!forward && !reversed)
        {
            corpus.SkipOtherLanguages([sourceTag, targetTag]);
        }
        else if (source is null || target is null || isUnstarted || unit.Inherited("translate") == "no")
        {
            corpus.SkipUntranslated();
        }
        else if (awaitsReview)
        {
            corpus.SkipUnreviewed();
        }
        else
        {
            corpus.Add(XmlPairs.PlainTextOf(source), XmlPairs.PlainTextOf(target), reversed);
        }
    }

    /// <summary>Whether a side is in the wanted language. One that names no language is taken to be.</summary>
    private static bool MayBe(string? tag, string wanted) =>
        tag is null || LanguageNames.Fit(tag, wanted) != LanguageNames.NoFit;
}
