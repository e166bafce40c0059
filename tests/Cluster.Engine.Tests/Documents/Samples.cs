using System.Text;
using Cluster.Engine.Documents;
using Cluster.Engine.Primitives;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using Word = DocumentFormat.OpenXml.Wordprocessing;

namespace Cluster.Engine.Tests.Documents;

/// <summary>A small document of each format, and made-up translations of them.</summary>
internal static class Samples
{
    public static LanguagePair Languages { get; } = new("en", "fr");

    /// <summary>In each, "keep" is never to be translated, and "red house" always is.</summary>
    public static Dictionary<string, string> Texts { get; } =
        new()
        {
            ["a.html"] = """
                <!DOCTYPE html>
                <html lang=en><head><title>red house</title><style>keep { }</style>
                <script>if (a<b) keep("<p>")</script></head>
                <body><!-- keep --><P class='keep'>the <b>red</b> house &amp; <code>keep</code><br>
                <img src="keep.png" alt="red house"><p translate="no">keep</p>
                <ul><li>red house<li><a href="keep?a=1&amp;b">red house</a></ul></body></html>
                """,
            ["a.md"] = """
                ---
                title: keep
                ---
                # red house

                the **red** house and `keep` in [red house](http://keep.example/a_b)

                ```keep
                keep
                ```

                | red house | red house |
                |---|---|
                | red house | `keep` |

                - red house
                  > red house
                """,
            ["a.xlf"] = """
                <?xml version="1.0" encoding="UTF-8"?>
                <xliff version="1.2" xmlns="urn:oasis:names:tc:xliff:document:1.2">
                <file original="keep" source-language="en" datatype="plaintext"><body>
                  <trans-unit id="keep"><source>the <g id="1">red</g> house <ph id="2">keep</ph></source>
                    <note>keep</note></trans-unit>
                  <trans-unit id="2"><source>keep</source><target>keep</target></trans-unit>
                  <trans-unit id="3" translate="no"><source>keep</source></trans-unit>
                </body></file></xliff>
                """,
            ["b.xlf"] = """
                <xliff version="2.0" xmlns="urn:oasis:names:tc:xliff:document:2.0" srcLang="en"><file id="keep">
                  <unit id="1"><segment><source>the <pc id="1">red</pc> house <ph id="2"/></source></segment></unit>
                  <unit id="2" translate="no"><segment><source>keep</source></segment></unit>
                </file></xliff>
                """,
            ["a.po"] = """
                msgid ""
                msgstr ""
                "Content-Type: text/plain; charset=UTF-8\n"
                "Plural-Forms: nplurals=2; plural=(n > 1);\n"

                #: keep.c:1
                msgctxt "keep"
                msgid "the \"red\" house\n"
                msgstr ""

                #, c-format
                msgid "%d red house"
                msgid_plural "%d red houses"
                msgstr[0] ""
                msgstr[1] ""

                msgid "keep"
                msgstr "keep"

                #~ msgid "keep it"
                #~ msgstr ""

                """,
            ["a.resx"] = """
                <root><resheader name="keep"><value>keep</value></resheader>
                  <data name="keep" xml:space="preserve"><value>red house {0} &lt; 3</value>
                    <comment>keep</comment></data>
                  <data name="icon" type="System.Drawing.Icon"><value>keep</value></data></root>
                """,
            ["a.json"] = """
                { "keep": "red house {keep}", "n": [1.50, "red \"house\""],
                  "p": "{n, plural, one {# red house} other {# red houses}}" }
                """,
            ["a.srt"] =
                "1\r\n00:00:01,000 --> 00:00:02,000\r\nthe <i>red</i>\r\nhouse\r\n\r\n"
                + "2\r\n00:00:03,000 --> 00:00:04,000\r\nred house\r\n",
            ["a.vtt"] =
                "WEBVTT keep\n\nNOTE keep\n\nkeep\n00:01.000 --> 00:02.000 align:start\n<v keep>red house &amp; more\n",
        };

    public static byte[] Bytes(string name) => name == "a.docx" ? Docx() : Encoding.UTF8.GetBytes(Texts[name]);

    /// <summary>Translates text as itself.</summary>
    public static PassageTranslation Copy(string text) => new(text, []);

    /// <summary>
    /// Translates text by putting its words in the opposite order, and those of letters alone in capitals.
    /// </summary>
    public static PassageTranslation Reverse(string text)
    {
        string[] words = text.Split(' ');
        WordLink[] links = [.. words.Select((_, at) => new WordLink(at, words.Length - 1 - at))];
        return new PassageTranslation(string.Join(' ', words.Reverse().Select(InCapitals)), links);

        static string InCapitals(string word) => word.All(char.IsLetter) ? word.ToUpperInvariant() : word;
    }

    public static byte[] Translate(string name, byte[] bytes, Func<string, PassageTranslation> translate)
    {
        IDocument document = DocumentFormats.Open(name, bytes, encoding: null, Languages);
        var translations = DocumentFormats.LinesOf([document]).ToDictionary(line => line, translate);
        return DocumentFormats.Write(document, translations, Languages);
    }

    /// <summary>A text document as it is after translation by <see cref="Reverse"/>.</summary>
    public static string Reversed(string name, string text) =>
        Encoding.UTF8.GetString(Translate(name, Encoding.UTF8.GetBytes(text), Reverse));

    private static Word.Run Run(string text, OpenXmlElement? format = null)
    {
        var run = new Word.Run(new Word.Text(text) { Space = SpaceProcessingModeValues.Preserve });
        if (format is not null)
        {
            run.RunProperties = new Word.RunProperties(format);
        }

        return run;
    }

    /// <summary>Two paragraphs, with a word that is split between runs, a bookmark, a link and a field.</summary>
    private static byte[] Docx()
    {
        using var bytes = new MemoryStream();
        using (var file = WordprocessingDocument.Create(bytes, WordprocessingDocumentType.Document))
        {
            file.AddMainDocumentPart().Document = new Word.Document(
                new Word.Body(
                    new Word.Paragraph(
                        Run("the bi"),
                        Run("g "),
                        new Word.BookmarkStart { Id = "1", Name = "keep" },
                        Run("red", new Word.Bold()),
                        new Word.BookmarkEnd { Id = "1" },
                        Run(" house")
                    ),
                    new Word.Paragraph(
                        Run("see "),
                        new Word.Hyperlink(Run("red house", new Word.Italic())) { Anchor = "keep" },
                        Run(" <now> "),
                        new Word.SimpleField(Run("keep")) { Instruction = "PAGE" }
                    )
                )
            );
        }

        return bytes.ToArray();
    }
}
