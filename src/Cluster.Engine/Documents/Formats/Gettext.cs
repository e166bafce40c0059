using System.Text;
using System.Text.RegularExpressions;

namespace Cluster.Engine.Documents.Formats;

/// <summary>
/// An entry of a PO file. The offsets are those of its line of flags or where that belongs, and of all its msgstr
/// lines.
/// </summary>
internal sealed class PoEntry
{
    public Dictionary<string, string> Fields { get; } = [];

    public (int Start, int End)? Flags { get; set; }

    public int Start { get; set; } = -1;

    public (int Start, int End) Translations { get; set; }

    public bool IsFuzzy { get; set; }

    public bool IsObsolete { get; set; }

    public string Source => Fields.GetValueOrDefault("msgid", "");

    public string? Plural => Fields.GetValueOrDefault("msgid_plural");

    public string[] Targets =>
        [.. Fields.Where(pair => pair.Key.StartsWith("msgstr", StringComparison.Ordinal)).Select(pair => pair.Value)];

    public bool IsHeader => Source.Length == 0 && !Fields.ContainsKey("msgctxt") && !IsObsolete;
}

/// <summary>
/// Gettext PO and POT files. An entry that has no translation gets one in every plural form, and the flag fuzzy.
/// </summary>
internal static partial class Gettext
{
    public static List<PoEntry> Entries(TextFile file)
    {
        List<PoEntry> entries = [new()];
        string? key = null;
        foreach ((int start, int end) in file.Lines())
        {
            string line = file.Text[start..end].Trim();
            bool obsolete =
                line.StartsWith("#~", StringComparison.Ordinal) && !line.StartsWith("#~|", StringComparison.Ordinal);
            line = obsolete ? line[2..].TrimStart() : line;
            if (
                entries[^1].Targets.Length > 0
                && line is not ([] or ['"', ..])
                && !line.StartsWith("msgstr", StringComparison.Ordinal)
            )
            {
                entries.Add(new PoEntry());
                key = null;
            }

            PoEntry entry = entries[^1];
            entry.Start = entry.Start < 0 && line is [not '#', ..] or ['#', '|', ..] ? start : entry.Start;
            if (line is [] or ['#', ..])
            {
                (entry.Flags, entry.IsFuzzy) = line.StartsWith("#,", StringComparison.Ordinal)
                    ? ((start, end), entry.IsFuzzy || line.Contains("fuzzy", StringComparison.Ordinal))
                    : (entry.Flags, entry.IsFuzzy);
                continue;
            }

            Match field = Field().Match(line);
            key = field.Groups["key"].Success ? field.Groups["key"].Value : key;
            if (
                !field.Success
                || key is null
                || (field.Groups["key"].Success && !entry.Fields.TryAdd(key, ""))
                || (key.StartsWith("msgstr", StringComparison.Ordinal) && !entry.Fields.ContainsKey("msgid"))
            )
            {
                throw file.Error(
                    start,
                    "This is not what a PO file has here. An entry is msgid and then msgstr, each with text in double quotes. `msgfmt --check` can say more."
                );
            }

            (entry.Fields[key], entry.IsObsolete) = (
                entry.Fields[key] + Unescape(field.Groups["text"].Value),
                obsolete
            );
            entry.Translations = key.StartsWith("msgstr", StringComparison.Ordinal)
                ? (entry.Translations.End == 0 ? start : entry.Translations.Start, end)
                : default;
        }

        return entries[^1] is { Fields.Count: > 0, Targets: [] }
            ? throw file.Error(entries[^1].Start, "The last entry has no msgstr. Add one, or copy the file again.")
            : entries.FindAll(entry => entry.Fields.Count > 0);
    }

    public static string? Header(List<PoEntry> entries, string name) =>
        entries
            .Find(entry => entry.IsHeader)
            ?.Targets[0]
            .Split('\n')
            .FirstOrDefault(line => line.StartsWith(name + ":", StringComparison.OrdinalIgnoreCase))
            ?[(name.Length + 1)..].Trim();

    public static Document Read(TextFile file)
    {
        var document = new Document(file, isMarkup: false);
        List<PoEntry> entries = Entries(file);
        string newLine = file.NewLine;
        int? forms = int.TryParse(
            PluralCount().Match(Header(entries, "Plural-Forms") ?? "").Groups[1].Value,
            out int count
        )
            ? count
            : null;
        foreach (
            PoEntry entry in entries.Where(entry =>
                entry is { IsHeader: false, IsObsolete: false } && entry.Targets.All(target => target.Length == 0)
            )
        )
        {
            (var one, var many) = (new ResourceString(entry.Source), new ResourceString(entry.Plural ?? ""));
            int wanted = forms ?? entry.Targets.Length;
            document.Add(
                entry.Translations.Start,
                entry.Translations.End,
                one.Passages.Concat(many.Passages),
                translated =>
                    entry.Plural is null
                        ? $"msgstr {Quote(one.Render(translated) ?? entry.Source)}"
                        : string.Join(
                            newLine,
                            Enumerable
                                .Range(0, wanted)
                                .Select(form =>
                                    $"msgstr[{form}] {Quote(form == 0 && wanted > 1 ? one.Render(translated) ?? entry.Source : many.Render(translated) ?? entry.Plural)}"
                                )
                        )
            );
            int flags = entry.Flags is (int start, _) ? file.Text.IndexOf(',', start) + 1 : entry.Start;
            document.Add(flags, flags, [], _ => entry.IsFuzzy ? null
                : entry.Flags is null ? $"#, fuzzy{newLine}"
                : " fuzzy,");
        }

        return document;
    }

    private static string Quote(string text) =>
        $"\"{new StringBuilder(text).Replace("\\", "\\\\").Replace("\"", "\\\"").Replace("\n", "\\n").Replace("\r", "\\r").Replace("\t", "\\t")}\"";

    private static string Unescape(string text) =>
        Escape()
            .Replace(text, escape => escape.Groups[1].Value switch
                {
                    "n" => "\n",
                    "r" => "\r",
                    "t" => "\t",
                    "a" or "b" or "f" or "v" => "\a\b\f\v"["abfv".IndexOf(escape.Value[1], StringComparison.Ordinal)]
                        .ToString(),
                    ['x', _, ..] hex => ((char)Convert.ToInt32(hex[1..], 16)).ToString(),
                    [>= '0' and <= '7', ..] octal => ((char)Convert.ToInt32(octal, 8)).ToString(),
                    var other => other,
                });

    [GeneratedRegex(@"^(?<key>msgctxt|msgid_plural|msgid|msgstr(?:\[\d\])?)?\s*""(?<text>(?>[^""\\]+|\\.)*)""$")]
    private static partial Regex Field();

    [GeneratedRegex(@"\\([0-7]{1,3}|x[0-9A-Fa-f]{1,2}|.)")]
    private static partial Regex Escape();

    [GeneratedRegex(@"nplurals\s*=\s*([1-9])\b")]
    private static partial Regex PluralCount();
}
