using System.Text.RegularExpressions;
using Markdig;
using Markdig.Syntax;
using Markdig.Syntax.Inlines;
using MarkdownInline = Markdig.Syntax.Inlines.Inline;

namespace Cluster.Engine.Documents.Formats;

/// <summary>
/// Reads CommonMark with tables, task lists and front matter. A translated paragraph is written on one line.
/// </summary>
internal sealed partial class MarkdownFile(Document document, bool startsLine)
{
    private static readonly MarkdownPipeline Pipeline = new MarkdownPipelineBuilder()
        .UsePreciseSourceLocation()
        .UsePipeTables()
        .UseYamlFrontMatter()
        .UseTaskLists()
        .UseEmphasisExtras(Markdig.Extensions.EmphasisExtras.EmphasisExtraOptions.Strikethrough)
        .Build();

    private Passage _passage = new();
    private int _start = -1;
    private int _end;

    public static Document Read(TextFile file)
    {
        var document = new Document(file, isMarkup: false);
        try
        {
            foreach (LeafBlock block in Markdown.Parse(file.Text, Pipeline).Descendants<LeafBlock>())
            {
                // Inside a quotation, the marks that start its lines would be taken for text.
                if (block is HtmlBlock && !IsQuoted(block))
                {
                    Html.AddTo(document, block.Span.Start, Math.Min(file.Text.Length, block.Span.End + 1));
                }
                else if (block is ParagraphBlock or HeadingBlock && block.Inline is { } content)
                {
                    var reader = new MarkdownFile(
                        document,
                        startsLine: block is ParagraphBlock { Parent: not Markdig.Extensions.Tables.TableCell }
                    );
                    reader.Add(content, 0);
                    reader.Flush();
                }
            }
        }
        catch (ArgumentException e)
        {
            throw new MtcException(
                $"{file.Name} is nested too deeply or is not Markdown that mtc can follow. Flatten it.",
                e
            );
        }

        return document;
    }

    private static bool IsQuoted(Block block) =>
        block.Parent is { } parent && (parent is QuoteBlock || IsQuoted(parent));

    // An underscore inside a word, as in a name or a URL, is not emphasis.
    [GeneratedRegex(@"[\\*`\[\]|~]|<(?=\S)|&(?=#?\w+;)|(?<!\w)_|_(?!\w)")]
    private static partial Regex Special();

    // What would start a quotation, a heading or a list.
    [GeneratedRegex(@"^(?:>|#(?=#*(?: |$))|[-+](?= |$))|(?<=^[0-9]{1,9})[.)](?= |$)")]
    private static partial Regex BlockStart();

    private string Escape(string text) =>
        BlockStart().Replace(Special().Replace(text, @"\$0"), startsLine ? @"\$0" : "$0");

    private string Raw(int start, int end) => document.File.Text[start..end];

    private void Cover(int start, int end) => (_start, _end) = (_start < 0 ? start : _start, end);

    private void Add(ContainerInline parent, int depth)
    {
        foreach (
            MarkdownInline inline in depth <= TextFile.MaxDepth
                ? parent
                : throw document.File.TooDeep(parent.Span.Start)
        )
        {
            (int start, int end) = (inline.Span.Start, inline.Span.End + 1);
            switch (inline)
            {
                case LineBreakInline { IsHard: true, NextSibling: { } next } when depth > 0:
                    // Ending the passage here would part the element's two marks.
                    _passage.Keep(Raw(_end, next.Span.Start));
                    continue;
                case LineBreakInline { IsHard: true }:
                    Flush();
                    continue;
                case LineBreakInline:
                    _passage.Append(" ");
                    continue;
                case Markdig.Extensions.TaskLists.TaskList:
                    continue;
                case LiteralInline or HtmlEntityInline:
                    _passage.Append(
                        inline is LiteralInline literal
                            ? literal.Content.ToString()
                            : ((HtmlEntityInline)inline).Transcoded.ToString()
                    );
                    break;
                case HtmlInline:
                    ResourceString.AddTag(_passage, Raw(start, end));
                    break;
                case ContainerInline { FirstChild: { } first, LastChild: { } last } container
                    when container is EmphasisInline or LinkInline:
                    Cover(start, first.Span.Start);
                    _passage.Open($"{depth}", Raw(start, first.Span.Start), needsText: container is EmphasisInline);
                    Add(container, depth + 1);

                    // A link whose text is its label needs that label spelt out once the text changes.
                    string close = Raw(last.Span.End + 1, end);
                    Cover(last.Span.End + 1, end);
                    _passage.Close(
                        $"{depth}",
                        container is LinkInline && close is "]" or "][]"
                            ? $"][{Raw(first.Span.Start, last.Span.End + 1)}]"
                            : close
                    );
                    break;
                default:
                    _passage.Keep(Raw(start, end));
                    break;
            }

            Cover(start, end);
        }
    }

    private void Flush()
    {
        if (_start >= 0 && _end >= _start)
        {
            document.Add(_start, _end, _passage, Escape);
        }

        (_passage, _start) = (new Passage(), -1);
    }
}
