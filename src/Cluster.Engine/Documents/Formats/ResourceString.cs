using System.Text.RegularExpressions;

namespace Cluster.Engine.Documents.Formats;

/// <summary>
/// A string of a resource file, as passages. Its line breaks, tabs and outer spaces stay where they are, and so does
/// the syntax of an ICU plural or choice. Tags and entities in it are markup.
/// </summary>
internal sealed partial class ResourceString
{
    private readonly List<(string Raw, Passage? Passage)> _parts = [];

    public ResourceString(string value)
    {
        bool choices = Choice().IsMatch(value);
        foreach ((int index, string part) in (choices ? ChoiceSyntax() : Layout()).Split(value).Index())
        {
            string text = index % 2 == 0 ? part.Trim() : "";
            int start = part.IndexOf(text, StringComparison.Ordinal);
            _parts.AddRange([
                (part[..start], null),
                (text, Read(text, choices)),
                (part[(start + text.Length)..], null),
            ]);
        }
    }

    public IEnumerable<Passage> Passages => _parts.Select(part => part.Passage).OfType<Passage>();

    public static void AddTag(Passage passage, string markup)
    {
        Match tag = Tag().Match(markup);
        string name = tag.Groups["name"].Value.ToLowerInvariant();
        Action<string> add =
            !tag.Success || markup.EndsWith("/>", StringComparison.Ordinal) ? passage.Empty
            : markup[1] == '/' ? text => passage.Close(name, text)
            : text => passage.Open(name, text);
        add(markup);
    }

    /// <summary>Reads text with tags in it. With <paramref name="counted"/>, # stands for a number.</summary>
    public static Passage Read(string text, bool counted = false)
    {
        var passage = new Passage();
        foreach ((int index, string part) in (counted ? MarkupOrCount() : Markup()).Split(text).Index())
        {
            Action<string> add =
                index % 2 == 0 ? plain => passage.Append(plain)
                : part[0] == '<' ? tag => AddTag(passage, tag)
                : passage.Keep;
            add(part);
        }

        return passage.Finish();
    }

    /// <summary>The translated value, or null if it is the same.</summary>
    public string? Render(TranslationLookup translated)
    {
        string?[] parts =
        [
            .. _parts.Select(part =>
                part.Passage is null ? null : Document.Join(translated(part.Passage), text => text)
            ),
        ];
        return parts.All(part => part is null)
            ? null
            : string.Concat(parts.Select((part, index) => part ?? _parts[index].Raw));
    }

    [GeneratedRegex(@"([\r\n\t]+|<br\s*/?>|</?(?:p|div|li|ul|ol)>)")]
    private static partial Regex Layout();

    [GeneratedRegex(@"\{\s*\w+\s*,\s*(?:plural|select|selectordinal)\s*,")]
    private static partial Regex Choice();

    // A simple field such as {name} is passed over, so that its brace does not read as the end of a case.
    [GeneratedRegex(
        @"([\r\n\t]+|\{\s*\w+\s*,\s*(?:plural|select|selectordinal)\s*,(?:\s*offset:\d+)?\s*=?\w+\s*\{|(?<!(?<!(?:=\d+|zero|one|two|few|many|other|male|female)\s?)\{\w+)\}(?:\s*=?\w+\s*\{|\s*\})?)"
    )]
    private static partial Regex ChoiceSyntax();

    [GeneratedRegex(
        @"(</?\w[^<>]{0,500}>|&#?\w{1,30};|\{\{[^{}]{0,100}\}\}|\{\w+,[^{}]{0,100}\}|\$t\([^()]{0,100}\)|\$\w+\$)"
    )]
    private static partial Regex Markup();

    [GeneratedRegex(@"(</?\w[^<>]{0,500}>|&#?\w{1,30};|#)")]
    private static partial Regex MarkupOrCount();

    [GeneratedRegex(@"^</?(?<name>\w+)")]
    private static partial Regex Tag();
}
