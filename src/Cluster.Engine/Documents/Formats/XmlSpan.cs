using System.Xml;

namespace Cluster.Engine.Documents.Formats;

/// <summary>
/// A node of an XML file, with where it lies. Text has no name. No DTD is read, so no entity is ever expanded or
/// fetched.
/// </summary>
internal sealed class XmlSpan(TextFile file, string name, int start)
{
    /// <summary>Without its prefix. Empty for text, and # for a comment or an instruction.</summary>
    public string Name => name;

    public int Start => start;

    public int End { get; private set; }

    public int ContentStart { get; private set; }

    public int ContentEnd { get; private set; }

    /// <summary>With its colon, if there is one.</summary>
    public string Prefix { get; private init; } = "";

    public XmlSpan? Parent { get; private init; }

    public List<XmlSpan> Children { get; } = [];

    public string Raw => file.Text[Start..End];

    public string StartTag => file.Text[Start..ContentStart];

    public string EndTag => file.Text[ContentEnd..End];

    /// <summary>All the text under it.</summary>
    public string Text => Value ?? string.Concat(Children.Select(child => child.Text));

    private string? Value { get; init; }

    private (string Name, string Value)[] Attributes { get; set; } = [];

    /// <summary>An attribute by its local name.</summary>
    public string? this[string attribute] => Array.Find(Attributes, pair => pair.Name == attribute).Value;

    /// <summary>Returns the root element.</summary>
    public static XmlSpan Parse(TextFile file)
    {
        int[] lines = [.. file.Lines().Select(line => line.Start), file.Text.Length];
        using XmlReader reader = XmlReader.Create(
            new StringReader(file.Text),
            new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null }
        );
        XmlSpan top = new(file, "", 0),
            current = top;

        // A node's end is known only when the next one starts.
        Action<int> ended = _ => { };
        try
        {
            while (reader.Read())
            {
                var place = (IXmlLineInfo)reader;
                int start =
                    lines[place.LineNumber - 1]
                    + place.LinePosition
                    - 1
                    - reader.NodeType switch
                    {
                        XmlNodeType.Element => 1,
                        XmlNodeType.EndElement or XmlNodeType.ProcessingInstruction or XmlNodeType.XmlDeclaration => 2,
                        XmlNodeType.Comment => 4,
                        XmlNodeType.CDATA => 9,
                        _ => 0,
                    };
                ended(start);
                (current, ended) =
                    reader.Depth > TextFile.MaxDepth ? throw file.TooDeep(start) : current.Take(reader, start);
            }
        }
        catch (XmlException e)
        {
            string cause = e.Message.Split(" Line ")[0];
            throw MtcException.At(
                file.Name,
                Math.Max(1, e.LineNumber),
                cause.Contains("undeclared entity", StringComparison.Ordinal)
                    ? $"{cause} mtc expands no entities but XML's own five, so write the text out."
                    : $"This is not well-formed XML. {cause} Mend it, or export it again."
            );
        }

        ended(file.Text.Length);
        return top.Elements().First();
    }

    public IEnumerable<XmlSpan> Elements(string? named = null) =>
        Children.Where(child => named is null ? child.Name is not ("" or "#") : child.Name == named);

    /// <summary>The outermost elements under it that have one of the names.</summary>
    public List<XmlSpan> Find(params string[] names) =>
        [.. Elements().SelectMany(child => names.Contains(child.Name) ? [child] : child.Find(names))];

    /// <summary>An attribute of its own, or else of its nearest ancestor that has it.</summary>
    public string? Inherited(string attribute) => this[attribute] ?? Parent?.Inherited(attribute);

    /// <summary>Its start tag, never an empty one, with attributes set.</summary>
    public string StartTagWith(params (string Name, string Value)[] attributes)
    {
        string tag = StartTag[..^(StartTag.EndsWith("/>", StringComparison.Ordinal) ? 2 : 1)];
        foreach ((string attribute, string value) in attributes)
        {
            tag =
                System.Text.RegularExpressions.Regex.Replace(tag, $"\\s{attribute}\\s*=\\s*(\"[^\"]*\"|'[^']*')", "")
                + $" {attribute}=\"{value}\"";
        }

        return tag + ">";
    }

    private (XmlSpan Current, Action<int> Ended) Take(XmlReader reader, int start)
    {
        if (reader.NodeType == XmlNodeType.EndElement)
        {
            ContentEnd = start;
            return (Parent!, end => End = end);
        }

        bool element = reader.NodeType == XmlNodeType.Element,
            open = element && !reader.IsEmptyElement;
        bool text =
            reader.NodeType
            is XmlNodeType.Text
                or XmlNodeType.CDATA
                or XmlNodeType.Whitespace
                or XmlNodeType.SignificantWhitespace;
        var child = new XmlSpan(
            file,
            element ? reader.LocalName
                : text ? ""
                : "#",
            start
        )
        {
            Parent = this,
            Prefix = reader.Prefix.Length > 0 ? reader.Prefix + ":" : "",
            Value =
                element ? null
                : text ? reader.Value
                : "",
        };
        child.Attributes = element && reader.HasAttributes ? new (string, string)[reader.AttributeCount] : [];
        for (int index = 0; index < child.Attributes.Length && reader.MoveToNextAttribute(); index++)
        {
            child.Attributes[index] = (reader.LocalName, reader.Value);
        }

        Children.Add(child);
        return (open ? child : this, end => child.ContentStart = child.ContentEnd = child.End = end);
    }
}
