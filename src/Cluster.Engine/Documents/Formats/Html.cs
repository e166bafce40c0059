using AngleSharp.Html;
using AngleSharp.Html.Parser;
using AngleSharp.Html.Parser.Tokens;
using AngleSharp.Text;

namespace Cluster.Engine.Documents.Formats;

/// <summary>
/// Reads HTML as tokens and builds no tree, so that nothing is repaired or added. Any tag that is not inline ends a
/// passage.
/// </summary>
internal sealed class Html : IDisposable
{
    private static readonly HashSet<string> Inlines =
    [
        .. "a abbr b bdi bdo big cite data del dfn em font i ins mark q ruby s small span strike strong sub sup time u label".Split(
            ' '
        ),
    ];
    private static readonly HashSet<string> InlineVoids = ["img", "wbr", "input"];
    private static readonly HashSet<string> InlineCode = ["code", "kbd", "samp", "var", "tt", "math", "svg"];
    private static readonly HashSet<string> Voids =
    [
        .. InlineVoids,
        .. "area base br col embed hr link meta source track".Split(' '),
    ];

    private readonly Document _document;
    private readonly TextSource _source;
    private readonly HtmlTokenizer _tokenizer;
    private readonly int _offset;
    private Passage _passage = new();
    private int _start;

    private Html(Document document, int start, int end)
    {
        (_document, _offset, _start, _source) = (
            document,
            start,
            start,
            new TextSource(document.File.Text[start..end])
        );
        _tokenizer = new HtmlTokenizer(_source, HtmlEntityProvider.ResolverExtended);
    }

    /// <summary>Where the last token ended.</summary>
    private int Position => _offset + Math.Min(_source.Index, _source.Length);

    public static Document Read(TextFile file)
    {
        var document = new Document(file, isMarkup: true);
        AddTo(document, 0, file.Text.Length);
        return document;
    }

    /// <summary>Reads a stretch of a file that is HTML.</summary>
    public static void AddTo(Document document, int start, int end)
    {
        using var reader = new Html(document, start, end);
        reader.Run(end);
    }

    public void Dispose()
    {
        _tokenizer.Dispose();
        _source.Dispose();
    }

    private static bool IsProtected(HtmlTagToken tag) =>
        tag.GetAttribute("translate").Equals("no", StringComparison.OrdinalIgnoreCase)
        || tag.GetAttribute("class").Split(' ').Contains("notranslate");

    private void Run(int end)
    {
        int depth = 0;
        for (HtmlToken token; (token = Next()).Type != HtmlTokenType.EndOfFile; )
        {
            if (token.Type == HtmlTokenType.Character)
            {
                _passage.Append(token.Data);
                continue;
            }

            int start = Math.Clamp(_offset + token.Position.Index, _start, Position);
            var tag = token as HtmlTagToken;
            bool opens = token.Type == HtmlTokenType.StartTag && !tag!.IsSelfClosing && !Voids.Contains(tag.Name);
            bool inline =
                token.Type == HtmlTokenType.Comment
                || (
                    tag is not null
                    && (Inlines.Contains(tag.Name) || InlineVoids.Contains(tag.Name) || InlineCode.Contains(tag.Name))
                );
            bool skipped =
                opens
                && (
                    IsProtected(tag!)
                    || InlineCode.Contains(tag!.Name)
                    || tag.Name is "script" or "style" or "pre" or "textarea"
                );
            if (skipped)
            {
                Skip(tag!.Name);
            }

            string markup = _document.File.Text[start..Position];
            depth = !inline
                ? 0
                : depth
                    + (
                        opens && !skipped ? 1
                        : token.Type == HtmlTokenType.EndTag && depth > 0 ? -1
                        : 0
                    );
            Action add =
                depth > TextFile.MaxDepth ? throw _document.File.TooDeep(start)
                : !inline ? () => Flush(start)
                : skipped ? () => _passage.Keep(markup)
                : opens ? () => _passage.Open(tag!.Name, markup)
                : token.Type == HtmlTokenType.EndTag ? () => _passage.Close(tag!.Name, markup)
                : () => _passage.Empty(markup);
            add();
        }

        // A tag that the end of the file cuts off is not text, and must not be lost.
        int cut = _document.File.Text.LastIndexOf('<', Math.Max(0, end - 1), end - _start);
        Flush(
            cut >= _start
            && cut + 1 < end
            && char.IsAsciiLetter(_document.File.Text[cut + 1])
            && !_document.File.Text.AsSpan(cut..end).Contains('>')
                ? cut
                : end
        );
    }

    /// <summary>A tree builder would tell the tokenizer where text is raw.</summary>
    private HtmlToken Next()
    {
        HtmlToken token = _tokenizer.Get();
        if (token is HtmlTagToken { Type: HtmlTokenType.StartTag, IsSelfClosing: false } tag)
        {
            _tokenizer.State = tag.Name switch
            {
                "script" => HtmlParseMode.Script,
                "style" => HtmlParseMode.Rawtext,
                "title" or "textarea" => HtmlParseMode.RCData,
                _ => _tokenizer.State,
            };
        }

        return token;
    }

    private void Skip(string name)
    {
        for (int open = 1; open > 0 && Next() is { Type: not HtmlTokenType.EndOfFile } token; )
        {
            open +=
                token is not HtmlTagToken { IsSelfClosing: false } tag || tag.Name != name ? 0
                : tag.Type == HtmlTokenType.StartTag ? 1
                : -1;
        }
    }

    /// <summary>The white space around a passage is left in the file.</summary>
    private void Flush(int end)
    {
        string raw = _document.File.Text[_start..end];
        (string before, string after) = (
            raw[..^raw.TrimStart(' ', '\t', '\r', '\n').Length],
            raw[raw.TrimEnd(' ', '\t', '\r', '\n').Length..]
        );
        Passage passage = _passage.Finish();
        _document.Add(_start, end, [passage], translated =>
            Document.Join(translated(passage), Document.EscapeMarkup) is { } text
                ? before
                    + text[
                        (before.Length > 0 && text.StartsWith(' ') ? 1 : 0)..^(
                            after.Length > 0 && text.Length > 1 && text.EndsWith(' ') ? 1 : 0
                        )
                    ]
                    + after
                : null
        );
        (_passage, _start) = (new Passage(), Position);
    }
}
