namespace Cluster.Engine.Documents.Formats;

/// <summary>XLIFF 1.2 and 2. A unit that has no translation gets one, marked for review.</summary>
internal static class Xliff
{
    /// <summary>The elements that hold a source and a target: 1.2's units, and 2's segments.</summary>
    public static List<XmlSpan> Units(TextFile file, out XmlSpan root) =>
        (root = XmlSpan.Parse(file)).Name == "xliff"
            ? root.Find("trans-unit", "segment")
            : throw file.Error(
                root.Start,
                $"The root element is {root.Name}, so this is not XLIFF. Check the file's name."
            );

    public static string? LanguageOf(XmlSpan unit, bool target) =>
        unit.Inherited(target ? "target-language" : "source-language")
        ?? unit.Inherited(target ? "trgLang" : "srcLang");

    public static Document Read(TextFile file, LanguagePair languages)
    {
        var document = new Document(file, isMarkup: true);
        HashSet<XmlSpan> lacksLanguage = [];
        foreach (XmlSpan unit in Units(file, out XmlSpan root).Where(unit => unit.Inherited("translate") != "no"))
        {
            (XmlSpan? source, XmlSpan? target) = (
                unit.Elements("seg-source").FirstOrDefault() ?? unit.Elements("source").FirstOrDefault(),
                unit.Elements("target").FirstOrDefault()
            );
            if (source is null || source.Children.Count == 0 || (target is not null && !IsUntranslated(target, source)))
            {
                continue;
            }

            if (
                LanguageOf(unit, target: true) is { Length: > 0 } wanted
                && Text.LanguageNames.Fit(wanted, languages.To) == 0
            )
            {
                throw file.Error(
                    unit.Start,
                    $"This is to be translated into {wanted}, and the model translates into {languages.To}. Use another model, or change the file's target language."
                );
            }

            XmlSpan holder = unit;
            while (holder.Parent is { Name: not "" } parent && (unit.Name == "segment" || holder.Name != "file"))
            {
                holder = parent;
            }

            _ = LanguageOf(unit, target: true) is null && lacksLanguage.Add(holder);
            AddTarget(document, unit, source, target);
        }

        foreach (XmlSpan holder in lacksLanguage)
        {
            document.Add(holder.Start, holder.ContentStart, [], _ =>
                holder.StartTagWith((holder.Name == "file" ? "target-language" : "trgLang", languages.To))
            );
        }

        return document;
    }

    /// <summary>
    /// Appends an element's content. Native codes are empty markup, unless one stands for a value in the sentence.
    /// </summary>
    public static Passage Append(Passage passage, XmlSpan content)
    {
        foreach (XmlSpan node in content.Children)
        {
            switch (node.Name)
            {
                case "":
                    passage.Append(node.Text);
                    break;
                case "mrk" when node["mtype"] == "protected" || node["translate"] == "no":
                case "g" when node["translate"] == "no":
                case "x"
                or "ph"
                    when (node["equiv-text"] ?? node["equiv"] ?? node["disp"] ?? node.Text).Trim() is [not '<', ..]
                        && node["ctype"] is null or ['x', '-', ..]:
                    passage.Keep(node.Raw);
                    break;
                case "g" or "pc" or "mrk" or "hi" when node.Children.Count > 0:
                    passage.Open(node.Name, node.StartTag);
                    Append(passage, node).Close(node.Name, node.EndTag);
                    break;
                case "bpt" or "bx" or "sc" or "sm":
                    passage.Open($"#{node["rid"] ?? node["id"] ?? node["i"]}", node.Raw);
                    break;
                case "ept" or "ex" or "ec" or "em":
                    passage.Close($"#{node["rid"] ?? node["startRef"] ?? node["id"] ?? node["i"]}", node.Raw);
                    break;
                default:
                    passage.Empty(node.Raw);
                    break;
            }
        }

        return passage;
    }

    /// <summary>Some tools fill a new target with a copy of its source.</summary>
    private static bool IsUntranslated(XmlSpan target, XmlSpan source) =>
        (string.IsNullOrWhiteSpace(target.Text) && !target.Elements().Any())
        || (target.Inherited("state") is "new" or "needs-translation" or "initial" && target.Text == source.Text);

    private static void AddTarget(Document document, XmlSpan unit, XmlSpan source, XmlSpan? target)
    {
        Passage passage = Append(new Passage(), source).Finish();
        (string, string)[] review =
            unit.Name == "segment" ? [] : [("state", "needs-review-translation"), ("state-qualifier", "mt-suggestion")];
        string startTag = target?.StartTagWith(review)
            ?? $"<{source.Prefix}target{string.Concat(review.Select(pair => $" {pair.Item1}=\"{pair.Item2}\""))}>";
        string indent =
            target is null && unit.Children.TakeWhile(node => node != source).LastOrDefault() is { Name: "" } space
                ? space.Raw
                : "";
        document.Add(target?.Start ?? source.End, target?.End ?? source.End, [passage], translated =>
            $"{indent}{startTag}{Document.Join(translated(passage), Document.EscapeMarkup) ?? document.File.Text[source.ContentStart..source.ContentEnd]}</{(target ?? source).Prefix}target>"
        );
        if (unit.Name == "segment")
        {
            document.Add(unit.Start, unit.ContentStart, [], _ =>
                unit.StartTagWith(("state", "translated"), ("subState", "mtc:needs-review"))
            );
        }
    }
}
