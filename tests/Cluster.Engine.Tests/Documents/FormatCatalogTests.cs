using System.Text;
using Cluster.Engine.Documents;

namespace Cluster.Engine.Tests.Documents;

/// <summary>Shows that a new format takes one class and one entry in a catalog.</summary>
public sealed class FormatCatalogTests
{
    private static readonly FormatCatalog Catalog = new([.. FormatCatalog.BuiltIn.Formats, new FlashCardFormat()]);

    [Fact]
    public void ADocumentOfANewFormatIsTranslated()
    {
        byte[] cards = Encoding.UTF8.GetBytes("red house =\nblue sky = ciel bleu\nold dog =\n");

        IDocument document = Catalog.Open(new DocumentSource("a.CARDS", cards, Encoding: null, Samples.Languages));
        string[] lines = DocumentFormats.LinesOf([document]);
        byte[] written = DocumentFormats.Write(
            document,
            lines.ToDictionary(line => line, Samples.Reverse),
            Samples.Languages
        );

        Assert.Equal(["red house", "old dog"], lines);
        Assert.Equal(
            "red house = HOUSE RED\nblue sky = ciel bleu\nold dog = DOG OLD\n",
            Encoding.UTF8.GetString(written)
        );
    }

    [Fact]
    public void ACorpusOfANewFormatIsFoundInAFolderBesideTheBuiltInOnes()
    {
        using var folder = new TempFolder();
        folder.Write("a.cards", "red house =\nblue sky = ciel bleu");
        folder.Write("b.tsv", "old dog\tvieux chien");

        var corpus = CorpusFiles.Read([folder.Root], Samples.Languages, encoding: null, Catalog);

        Assert.Equal([new CorpusPair("blue sky", "ciel bleu"), new CorpusPair("old dog", "vieux chien")], corpus.Pairs);
        Assert.Equal([KeyValuePair.Create("untranslated", 1)], corpus.Skipped);
    }

    [Fact]
    public void MessagesAndHelpListANewFormat()
    {
        var picture = new DocumentSource("a.png", [], Encoding: null, Samples.Languages);

        string notADocument = Assert.Throws<MtcException>(() => Catalog.Open(picture)).Message;
        string notACorpus = Assert
            .Throws<MtcException>(() => CorpusFiles.Read(["a.png"], Samples.Languages, null, Catalog))
            .Message;

        Assert.EndsWith(".docx, .txt, .cards.", notADocument);
        Assert.Contains(".tbx, .cards, or", notACorpus);
        Assert.EndsWith("TBX or flash cards", Catalog.CorpusFormatNames);
        Assert.False(DocumentFormats.IsDocument("a.cards"));
    }

    [Fact]
    public void NoTwoBuiltInFormatsClaimAnExtension() =>
        Assert.Distinct(FormatCatalog.BuiltIn.Formats.SelectMany(format => format.Extensions));

    /// <summary>Each line is <c>text = translation</c>. Translating a file fills in the missing translations.</summary>
    private sealed class FlashCardFormat : IDocumentFormat, ICorpusFormat
    {
        public string Name => "flash cards";

        public IReadOnlyList<string> Extensions { get; } = [".cards"];

        public IDocument Open(DocumentSource source)
        {
            TextFile file = source.Decode();
            var document = new Document(file, isMarkup: false);
            foreach (TextRange line in file.Lines())
            {
                CorpusPair card = ReadCard(file, line);
                if (card.Target.Length == 0)
                {
                    // The translation is inserted at the end of the line, after a space.
                    document.Add(line.End, line.End, new Passage().Append(" " + card.Source), escape: text => text);
                }
            }

            return document;
        }

        public void ReadPairs(TextFile file, CorpusBuilder corpus)
        {
            foreach (TextRange line in file.Lines())
            {
                CorpusPair card = ReadCard(file, line);
                corpus.Add(card.Source, card.Target);
            }
        }

        private static CorpusPair ReadCard(TextFile file, TextRange line)
        {
            string[] sides = file.Text[line.Start..line.End].Split('=', StringSplitOptions.TrimEntries);
            return new CorpusPair(sides[0], sides[1]);
        }
    }
}
