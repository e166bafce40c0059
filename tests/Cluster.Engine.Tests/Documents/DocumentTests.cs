using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Cluster.Engine.Documents;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Validation;
using Word = DocumentFormat.OpenXml.Wordprocessing;

namespace Cluster.Engine.Tests.Documents;

public sealed class DocumentTests
{
    public static TheoryData<string> Names => [.. Samples.Texts.Keys, "a.docx"];

    public static TheoryData<string> TextNames => [.. Samples.Texts.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void ACopiedDocumentKeepsItsBytes(string name)
    {
        // A bilingual file first gains its missing translations.
        byte[] original = Path.GetExtension(name) is ".po" or ".xlf"
            ? Samples.Translate(name, Samples.Bytes(name), line => new Translation(line, []))
            : Samples.Bytes(name);
        Assert.Equal(original, Samples.Translate(name, original, line => new Translation(line, [])));
    }

    [Theory]
    [MemberData(nameof(TextNames))]
    public void OnlyTheTextChangesInAnyEncoding(string name)
    {
        string translated = Samples.Reversed(name, Samples.Texts[name]);

        Assert.Contains("HOUSE", translated);
        Assert.DoesNotContain("KEEP", translated);
        Assert.All(
            DocumentFormats.LinesOf([DocumentFormats.Read(name, Samples.Bytes(name), null, Samples.Languages)]),
            line => Assert.DoesNotMatch(@"keep(?!\})", line)
        );
        Assert.Equal(
            Encoding.Unicode.GetBytes("\uFEFF" + translated),
            Samples.Translate(name, Encoding.Unicode.GetBytes("\uFEFF" + Samples.Texts[name]), Samples.Reverse)
        );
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
    [InlineData("a.html", "b", "<img id=\"{0}\"/>")]
    [InlineData("a.xlf", "g", "<x id=\"{0}\"/>")]
    public void RandomTagsSurviveAnyAlignmentAndLeaveTheWordingAlone(string name, string paired, string empty)
    {
        for (int seed = 0; seed < 500; seed++)
        {
            (var random, int ids) = (new Random(seed), 0);
            string Content(int depth) =>
                string.Concat(
                    Enumerable
                        .Range(0, random.Next(depth == 0 ? 1 : 0, 5))
                        .Select(_ =>
                            random.Next(6) switch
                            {
                                0 or 1 when depth < 4 => $"<{paired} id=\"{ids++}\">{Content(depth + 1)}</{paired}>",
                                2 => empty.Replace("{0}", $"{ids++}", StringComparison.Ordinal) + " ",
                                _ => $"{(char)('a' + random.Next(26))}w{(random.Next(5) == 0 ? "" : " ")}",
                            }
                        )
                );
            Translation Scramble(string line)
            {
                Translation reversed = Samples.Reverse(line);
                return reversed with
                {
                    Links =
                    [
                        .. reversed
                            .Links.Where(_ => random.Next(4) > 0)
                            .Select(link => link with { Target = random.Next(reversed.Links.Count) }),
                    ],
                };
            }

            string content = $"one {Content(0)}";
            string text =
                name == "a.html"
                    ? $"<p>{content}</p>"
                    : $"<xliff version=\"1.2\"><file><body><trans-unit><source>{content}</source></trans-unit></body></file></xliff>";

            var document = XElement.Parse(
                Encoding.UTF8.GetString(Samples.Translate(name, Encoding.UTF8.GetBytes(text), Scramble)),
                LoadOptions.PreserveWhitespace
            );

            XElement result = document.Descendants("target").SingleOrDefault() ?? document;
            Assert.Equal(
                Enumerable.Range(0, ids),
                result.Descendants().Select(element => (int)element.Attribute("id")!).Order()
            );
            Assert.Equal(
                Samples.Reverse(Passage.Of(Regex.Replace(content, "<[^>]*>", "")).Text).Text,
                Passage.Of(result.Value).Text
            );
        }
    }

    [Fact]
    public void AWordDocumentStaysValidAndItsFormattingFollowsItsWords()
    {
        using var file = WordprocessingDocument.Open(
            new MemoryStream(Samples.Translate("a.docx", Samples.Bytes("a.docx"), Samples.Reverse)),
            isEditable: false
        );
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
    [InlineData(
        "<!DOCTYPE root [<!ENTITY a \"aaaa\"><!ENTITY b \"&a;&a;&a;\">]><root><data name=\"x\"><value>&b;</value></data></root>"
    )]
    [InlineData(
        "<!DOCTYPE root [<!ENTITY b SYSTEM \"other.txt\">]><root><data name=\"x\"><value>&b;</value></data></root>"
    )]
    public void DeclaredEntitiesAreRefused(string text) =>
        Assert.Matches("a.resx.*entit", Assert.Throws<MtcException>(() => Samples.Reversed("a.resx", text)).Message);

    [Theory]
    [InlineData("a.resx", "<root>")]
    [InlineData("a.html", "<b>")]
    [InlineData("a.json", "[")]
    [InlineData("a.md", "> ")]
    public void NestingPastTheLimitIsRefused(string name, string level) =>
        Assert.Matches(
            "nest|depth",
            Assert
                .Throws<MtcException>(() =>
                    Samples.Reversed(name, string.Concat(Enumerable.Repeat(level, 100_000)) + "1")
                )
                .Message
        );

    [Fact]
    public void AnArchiveThatUnpacksToFarMoreThanItsSizeIsRefused()
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            using Stream part = archive.CreateEntry("word/document.xml").Open();
            part.Write(new byte[40 << 20]);
        }

        Assert.Contains(
            "a hundred times",
            Assert.Throws<MtcException>(() => Samples.Translate("a.docx", bytes.ToArray(), Samples.Reverse)).Message
        );
    }
}
