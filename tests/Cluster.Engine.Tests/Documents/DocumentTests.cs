using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Cluster.Engine.Documents;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Validation;
using Word = DocumentFormat.OpenXml.Wordprocessing;

namespace Cluster.Engine.Tests.Documents;

/// <summary>Translating documents of every format: only their text may change, and bad files are refused.</summary>
public sealed class DocumentTests
{
    public static TheoryData<string> Names => [.. Samples.Texts.Keys, "a.docx"];

    public static TheoryData<string> TextNames => [.. Samples.Texts.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void ACopiedDocumentKeepsItsBytes(string name)
    {
        byte[] original = Samples.Bytes(name);
        if (Path.GetExtension(name) is ".po" or ".xlf")
        {
            // A bilingual file first gains its missing translations.
            original = Samples.Translate(name, original, Samples.Copy);
        }

        Assert.Equal(original, Samples.Translate(name, original, Samples.Copy));
    }

    [Theory]
    [MemberData(nameof(TextNames))]
    public void OnlyTheTextChangesInAnyEncoding(string name)
    {
        string translated = Samples.Reversed(name, Samples.Texts[name]);

        Assert.Contains("HOUSE", translated);
        Assert.DoesNotContain("KEEP", translated);

        // Only the placeholder {keep} may reach the translator.
        IDocument document = DocumentFormats.Open(name, Samples.Bytes(name), null, Samples.Languages);
        Assert.All(DocumentFormats.LinesOf([document]), line => Assert.DoesNotMatch(@"keep(?!\})", line));

        byte[] utf16 = Encoding.Unicode.GetBytes("\uFEFF" + Samples.Texts[name]);
        Assert.Equal(Encoding.Unicode.GetBytes("\uFEFF" + translated), Samples.Translate(name, utf16, Samples.Reverse));
    }

    [Theory]
    [InlineData("a.html", "<p>the <b>big <i>red</i></b> house</p>", "<p>HOUSE <b><i>RED</i> BIG</b> THE</p>")]
    [InlineData("a.html", "<p>run <code>ls -l</code> now</p>", "<p>NOW <code>ls -l</code> RUN</p>")]
    [InlineData("a.html", "<p>say &lt;script&gt;</p>", "<p>&lt;script&gt; SAY</p>")]
    [InlineData("a.md", "the **red** [house](u)\n", "[HOUSE](u) **RED** THE\n")]
    [InlineData("a.md", "see page 6.\n\n# see 2.\n", "6\\. PAGE SEE\n\n# 2. SEE\n")]
    [InlineData("a.md", "*red house  \nblue sky*\n", "*SKY house  \nblue RED*\n")]
    [InlineData("a.md", "> <div>\n> red house\n", "> <div>\n> red house\n")]
    [InlineData(
        "a.json",
        """{"a": "{n, plural, one {a cat} other {# cats}}"}""",
        """{"a": "{n, plural, one {CAT A} other {CATS #}}"}"""
    )]
    [InlineData("a.po", "msgid \"red house\"\nmsgstr \"\"\n", "#, fuzzy\nmsgid \"red house\"\nmsgstr \"HOUSE RED\"\n")]
    public void MarkupFollowsItsWords(string name, string text, string expected) =>
        Assert.Equal(expected, Samples.Reversed(name, text));

    [Theory]
    [InlineData("a.html", "<p>CONTENT</p>", "b", "img")]
    [InlineData(
        "a.xlf",
        """<xliff version="1.2"><file><body><trans-unit><source>CONTENT</source></trans-unit></body></file></xliff>""",
        "g",
        "x"
    )]
    public void RandomTagsSurviveAnyAlignmentAndLeaveTheWordingAlone(
        string name,
        string template,
        string pairedTag,
        string emptyTag
    )
    {
        for (int seed = 0; seed < 500; seed++)
        {
            var markup = new RandomMarkup(seed, pairedTag, emptyTag);
            string content = $"one {markup.Content()}";
            byte[] original = Encoding.UTF8.GetBytes(template.Replace("CONTENT", content, StringComparison.Ordinal));

            byte[] translated = Samples.Translate(name, original, markup.Translate);

            var document = XElement.Parse(Encoding.UTF8.GetString(translated), LoadOptions.PreserveWhitespace);
            XElement result = document.Descendants("target").SingleOrDefault() ?? document;
            IEnumerable<int> ids = result.Descendants().Select(element => (int)element.Attribute("id")!);
            Assert.Equal(Enumerable.Range(0, markup.Elements), ids.Order());

            string plainSource = Passage.Of(Regex.Replace(content, "<[^>]*>", "")).Text;
            Assert.Equal(Samples.Reverse(plainSource).Text, Passage.Of(result.Value).Text);
        }
    }

    [Fact]
    public void AWordDocumentStaysValidAndItsFormattingFollowsItsWords()
    {
        byte[] translated = Samples.Translate("a.docx", Samples.Bytes("a.docx"), Samples.Reverse);
        using var file = WordprocessingDocument.Open(new MemoryStream(translated), isEditable: false);
        Word.Document document = file.MainDocumentPart!.Document!;

        Assert.Empty(new OpenXmlValidator().Validate(file).Select(error => error.Description));
        Assert.Equal(
            ["HOUSE RED BIG THE", "keep <now> HOUSE RED SEE"],
            document.Descendants<Word.Paragraph>().Select(paragraph => paragraph.InnerText.Trim())
        );
        Assert.Equal("RED", document.Descendants<Word.Bold>().Single().Parent!.Parent!.InnerText);
        Assert.Equal("HOUSE RED", document.Descendants<Word.Hyperlink>().Single().InnerText);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void AMutatedDocumentGivesAResultOrAnErrorThatNamesIt(string name) =>
        Mutations.Check(name, Samples.Bytes(name), bytes => Samples.Translate(name, bytes, Samples.Reverse));

    [Theory]
    [InlineData("""<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">""")]
    [InlineData("""<!ENTITY b SYSTEM "other.txt">""")]
    public void DeclaredEntitiesAreRefused(string entities)
    {
        string text = $"""<!DOCTYPE root [{entities}]><root><data name="x"><value>&b;</value></data></root>""";

        var error = Assert.Throws<MtcException>(() => Samples.Reversed("a.resx", text));

        Assert.Matches("a.resx.*entit", error.Message);
    }

    [Theory]
    [InlineData("a.resx", "<root>")]
    [InlineData("a.html", "<b>")]
    [InlineData("a.json", "[")]
    [InlineData("a.md", "> ")]
    public void NestingPastTheLimitIsRefused(string name, string level)
    {
        string text = string.Concat(Enumerable.Repeat(level, 100_000)) + "1";

        var error = Assert.Throws<MtcException>(() => Samples.Reversed(name, text));

        Assert.Matches("nest|depth", error.Message);
    }

    [Fact]
    public void AnArchiveThatUnpacksToFarMoreThanItsSizeIsRefused()
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            using Stream part = archive.CreateEntry("word/document.xml").Open();
            part.Write(new byte[40 << 20]);
        }

        var error = Assert.Throws<MtcException>(() => Samples.Translate("a.docx", bytes.ToArray(), Samples.Reverse));
        Assert.Contains("a hundred times", error.Message);
    }
}
