using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;

namespace Cluster.Engine.Documents.Formats;

/// <summary>
/// A Word document. Each paragraph is a passage, in which a run of other formatting than most of its text is an inline
/// element. The parts with no translated text are copied as they are.
/// </summary>
internal sealed partial class WordFile : IDocument
{
    // Marks the pieces that change the formatting of what follows, which no XML can start with.
    private const char Push = '\u0001',
        Pop = '\u0002';

    private readonly byte[] _bytes;
    private readonly List<(string Name, byte[] Bytes, Document? Text)> _parts = [];

    public WordFile(string name, byte[] bytes)
    {
        _bytes = bytes;
        try
        {
            using var archive = new ZipArchive(new MemoryStream(bytes));

            // An entry cannot be read past the length that it declares.
            _ =
                archive.Entries.Sum(entry => (double)entry.Length)
                > Math.Min(TextFile.MaxBytes, TextFile.MaxUnpackedBytes(bytes.Length))
                    ? throw TextFile.TooLarge(name)
                    : 0;
            foreach (ZipArchiveEntry entry in archive.Entries)
            {
                using Stream stream = entry.Open();
                byte[] part = new byte[entry.Length];
                stream.ReadExactly(part);
                _parts.Add(
                    (
                        entry.FullName,
                        part,
                        TextPart().IsMatch(entry.FullName)
                            ? Read(TextFile.Decode($"{name} ({entry.FullName})", part, null))
                            : null
                    )
                );
            }
        }
        catch (Exception e)
            when (e
                    is InvalidDataException
                        or IOException
                        or NotSupportedException
                        or ArgumentException
                        or OverflowException
            )
        {
            throw new MtcException(
                $"{name} is damaged, has a password, or is not a .docx file. Save it again from Word as one.",
                e
            );
        }

        _ = _parts.Exists(part => part.Text is not null)
            ? 0
            : throw new MtcException(
                $"{name} is an archive with no Word document in it. Save it again from Word as .docx."
            );
    }

    public IEnumerable<Passage> Passages => _parts.SelectMany(part => part.Text?.Passages ?? []);

    public byte[] Write(TranslationLookup translated)
    {
        byte[][] parts = [.. _parts.Select(part => part.Text?.Write(translated) ?? part.Bytes)];
        if (parts.Zip(_parts).All(part => part.First.AsSpan().SequenceEqual(part.Second.Bytes)))
        {
            return _bytes;
        }

        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach ((byte[] part, (string name, _, _)) in parts.Zip(_parts))
            {
                ZipArchiveEntry entry = archive.CreateEntry(name);
                entry.LastWriteTime = new DateTimeOffset(2000, 1, 1, 0, 0, 0, TimeSpan.Zero);
                using Stream stream = entry.Open();
                stream.Write(part);
            }
        }

        return bytes.ToArray();
    }

    private static Document Read(TextFile file)
    {
        var document = new Document(file, isMarkup: true);
        XmlSpan root = XmlSpan.Parse(file);
        AddParagraphs(document, root, root.Prefix);
        return document;
    }

    private static void AddParagraphs(Document document, XmlSpan container, string prefix)
    {
        foreach (XmlSpan paragraph in container.Find("p"))
        {
            // A drawing may hold paragraphs of its own, so the text on each side of one is a passage by itself.
            List<XmlSpan> stretch = [];
            foreach (XmlSpan? node in paragraph.Elements().Where(node => node.Name != "pPr").Append(null))
            {
                if (node is not null && node.Find("p").Count == 0)
                {
                    stretch.Add(node);
                    continue;
                }

                AddPassage(document, stretch, prefix);
                stretch = [];
                if (node is not null)
                {
                    AddParagraphs(document, node, prefix);
                }
            }
        }
    }

    private static string FormatOf(XmlSpan run) => run.Elements("rPr").FirstOrDefault()?.Raw ?? "";

    private static void AddPassage(Document document, List<XmlSpan> nodes, string prefix)
    {
        if (nodes.Count > 0)
        {
            string usual = nodes
                .SelectMany(node => node.Name == "r" ? [node] : node.Find("r"))
                .GroupBy(FormatOf)
                .MaxBy(runs => runs.Sum(run => run.Text.Length))
                ?.Key
                ?? "";
            var passage = new Passage();
            Append(passage, nodes, usual, prefix);
            document.Add(nodes[0].Start, nodes[^1].End, [passage.Finish()], translated =>
                translated(passage) is { } pieces ? Render(pieces, usual, prefix) : null
            );
        }
    }

    private static void Append(Passage passage, List<XmlSpan> nodes, string usual, string prefix)
    {
        string format = usual;
        void Format(string next)
        {
            if (next != format && format != usual)
            {
                passage.Close("format", Pop.ToString());
            }

            if (next != format && next != usual)
            {
                passage.Open("format", Push + next);
            }

            format = next;
        }

        for (int at = 0; at < nodes.Count; at++)
        {
            XmlSpan node = nodes[at];
            static int Fields(XmlSpan run) =>
                run.Find("fldChar")
                    .Sum(mark =>
                        mark["fldCharType"] switch
                        {
                            "begin" => 1,
                            "end" => -1,
                            _ => 0,
                        }
                    );
            if (Fields(node) > 0 || node.Name is "fldSimple" or "oMath")
            {
                // A field is several runs, and Word computes its text.
                int last = at;
                for (int open = Fields(node); open > 0 && last + 1 < nodes.Count; )
                {
                    open += Fields(nodes[++last]);
                }

                passage.Keep(string.Concat(nodes[at..(last + 1)].Select(run => run.Raw)));
                at = last;
            }
            else if (node.Name == "r" && node.Prefix == prefix)
            {
                Format(node.Elements("t").Any() ? FormatOf(node) : format);
                foreach (XmlSpan content in node.Elements().Where(content => content.Name != "rPr"))
                {
                    if (content.Name != "t")
                    {
                        passage.Empty($"<{prefix}r>{FormatOf(node)}{content.Raw}</{prefix}r>");
                    }

                    passage.Append(
                        content.Name switch
                        {
                            "t" => content.Text,
                            "tab" or "br" or "cr" => " ",
                            _ => "",
                        }
                    );
                }
            }
            else if (
                node.Name is "hyperlink" or "ins" or "sdtContent" or "smartTag" or "sdt"
                && node.Children.Count > 0
            )
            {
                // Properties must stay first in their element.
                Format(usual);
                passage.Open(
                    node.Name,
                    node.StartTag
                        + string.Concat(
                            node.Elements()
                                .Where(child => child.Name.EndsWith("Pr", StringComparison.Ordinal))
                                .Select(child => child.Raw)
                        )
                );
                Append(
                    passage,
                    [.. node.Elements().Where(child => !child.Name.EndsWith("Pr", StringComparison.Ordinal))],
                    usual,
                    prefix
                );
                passage.Close(node.Name, node.EndTag);
            }
            else if (node.Name != "proofErr")
            {
                passage.Empty(node.Raw);
            }
        }

        Format(usual);
    }

    private static string Render(List<Piece> pieces, string usual, string prefix)
    {
        (var xml, var formats) = (new StringBuilder(), new Stack<string>([usual]));
        foreach ((string text, bool isMarkup) in pieces)
        {
            if (isMarkup && text[0] == Push)
            {
                formats.Push(text[1..]);
            }
            else
            {
                _ = !isMarkup
                    ? xml.Append(
                        System.Globalization.CultureInfo.InvariantCulture,
                        $"<{prefix}r>{formats.Peek()}<{prefix}t xml:space=\"preserve\">{Document.EscapeMarkup(text)}</{prefix}t></{prefix}r>"
                    )
                    : xml.Append(text[0] == Pop && formats.Count > 1 && formats.TryPop(out _) ? "" : text);
            }
        }

        return xml.ToString();
    }

    [GeneratedRegex(@"^word/(document\d*|header\d*|footer\d*|footnotes|endnotes|comments)\.xml$")]
    private static partial Regex TextPart();
}
