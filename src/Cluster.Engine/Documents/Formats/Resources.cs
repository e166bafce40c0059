using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Cluster.Engine.Documents.Formats;

/// <summary>
/// Files of named strings: .resx and JSON. The values are translated in place, and the keys are kept.
/// </summary>
internal static class Resources
{
    /// <summary>The value of each string that is meant to be translated, by its name.</summary>
    public static IEnumerable<(string Name, XmlSpan Value)> Strings(TextFile file) =>
        XmlSpan
            .Parse(file)
            .Elements("data")
            .Where(data =>
                data["type"] is null or "System.String"
                && data["mimetype"] is null
                && data["name"] is { } name
                && !name.StartsWith(">>", StringComparison.Ordinal)
                && !data.Elements("comment")
                    .Any(comment => comment.Text.Contains("{Locked}", StringComparison.OrdinalIgnoreCase))
            )
            .SelectMany(data => data.Elements("value").Take(1).Select(value => (data["name"]!, value)));

    public static Document ReadResx(TextFile file)
    {
        var document = new Document(file, isMarkup: true);
        foreach ((_, XmlSpan value) in Strings(file))
        {
            var text = new ResourceString(value.Text);
            document.Add(value.ContentStart, value.ContentEnd, text.Passages, translated =>
                text.Render(translated) is { } result
                    ? Document.EscapeMarkup(result).ReplaceLineEndings(file.NewLine)
                    : null
            );
        }

        return document;
    }

    public static Document ReadJson(TextFile file)
    {
        var document = new Document(file, isMarkup: false);
        byte[] bytes = Encoding.UTF8.GetBytes(file.Text);
        var json = new Utf8JsonReader(
            bytes,
            new JsonReaderOptions
            {
                CommentHandling = JsonCommentHandling.Skip,
                AllowTrailingCommas = true,
                MaxDepth = TextFile.MaxDepth,
            }
        );
        bool browser = Path.GetFileName(file.Name) == "messages.json";
        (int Bytes, int Characters) at = (0, 0);
        try
        {
            while (json.Read())
            {
                // Notes for translators: ARB's keys with an @, and two fields of a browser extension's messages.
                if (
                    json.TokenType == JsonTokenType.PropertyName
                    && json.GetString() is var key
                    && (
                        key is ['@' or '$', ..]
                        || (browser && json.CurrentDepth == 2 && key is "description" or "placeholders")
                    )
                )
                {
                    json.Skip();
                }
                else if (json.TokenType == JsonTokenType.String)
                {
                    at = (
                        (int)json.TokenStartIndex + 1,
                        at.Characters
                            + Encoding.UTF8.GetCharCount(bytes.AsSpan(at.Bytes..((int)json.TokenStartIndex + 1)))
                    );
                    var text = new ResourceString(json.GetString()!);
                    document.Add(
                        at.Characters,
                        at.Characters + Encoding.UTF8.GetCharCount(json.ValueSpan),
                        text.Passages,
                        translated =>
                            text.Render(translated) is { } result
                                ? JsonEncodedText.Encode(result, JavaScriptEncoder.UnsafeRelaxedJsonEscaping).Value
                                : null
                    );
                }
            }
        }
        catch (Exception e) when (e is JsonException or InvalidOperationException)
        {
            throw MtcException.At(
                file.Name,
                1 + ((e as JsonException)?.LineNumber ?? bytes.AsSpan(0, (int)json.TokenStartIndex).Count((byte)'\n')),
                $"This is not valid JSON. {e.Message.Split(" LineNumber")[0]} Mend it."
            );
        }

        return document;
    }
}
