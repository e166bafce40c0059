using System.Text.RegularExpressions;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Grammatical.Grammars;

/// <summary>
/// Reads a user's grammar: <c>NP -> N Mod N | Prn</c>. An alternative in square brackets is not mirrored, a terminal may be
/// quoted, and <c>NOUN => N | Loc</c> maps a source tag to target tags.
/// </summary>
internal static partial class GrammarFile
{
    private const string Example = "Write a rule as NP -> N Mod N | Prn.";

    public static WrittenGrammar Read(string path, string? encoding, Action<string> note)
    {
        var rules = new List<WrittenRule>();
        var tagMap = new List<TagMapping>();
        foreach (EntryLine line in EntryLine.Read(path, encoding, note))
        {
            string[] tokens = [.. Token().Matches(line.Text).Select(match => match.Value == "→" ? "->" : match.Value)];
            switch (tokens)
            {
                case [var head, "->", .. var rest] when IsName(head):
                    rules.AddRange(Alternatives(rest).Select(body => Rule(head, body, line)));
                    break;
                case ["|", .. var rest] when rules.Count > 0:
                    string continued = rules[^1].Head;
                    rules.AddRange(Alternatives(rest).Select(body => Rule(continued, body, line)));
                    break;
                case [var tag, "=>", .. var rest] when IsName(tag):
                    string[] tags = [.. rest.Where(token => token != "|")];
                    tagMap.Add(
                        tags.All(IsName)
                            ? new TagMapping(tag, tags, line)
                            : throw line.Error("Only tags may follow =>. Write a mapping as NOUN => N | Loc.")
                    );
                    break;
                default:
                    throw line.Error(
                        tokens.Contains("->")
                            ? $"The left side must be one symbol. {Example}"
                            : $"There is no ->. {Example}"
                    );
            }
        }

        return rules.Count > 0
            ? new WrittenGrammar(rules, tagMap)
            : throw new MtcException($"{path} has no rule. {Example}");
    }

    private static bool IsName(string token) =>
        token is not ("->" or "=>" or "|" or "[" or "]") && !WrittenGrammar.IsQuoted(token);

    private static IEnumerable<string[]> Alternatives(string[] tokens)
    {
        for (int start = 0, end; start <= tokens.Length; start = end + 1)
        {
            end = Array.IndexOf(tokens, "|", start) is >= 0 and int bar ? bar : tokens.Length;
            yield return tokens[start..end];
        }
    }

    private static WrittenRule Rule(string head, string[] body, EntryLine line)
    {
        bool mirrored = body is not ["[", .., "]"];
        body = mirrored ? body : body[1..^1];
        if (body.Length == 0)
        {
            throw line.Error(
                $"{head} has an empty alternative. Write the rules that use {head} both with it and without it."
            );
        }

        return body.FirstOrDefault(token =>
            token is ['"', ..] ? !WrittenGrammar.IsQuoted(token) : !IsName(token) && !WrittenGrammar.IsQuoted(token)
        ) switch
        {
            null => new WrittenRule(head, body, mirrored, 1, line),
            "[" or "]" => throw line.Error(
                "Square brackets go round a whole alternative, to say that it is not mirrored. Quote a bracket that is a terminal."
            ),
            ['"', ..] => throw line.Error("A quoted terminal is empty or is not closed. Write it as \"word\"."),
            var arrow => throw line.Error($"There is a second {arrow}. Write one rule a line."),
        };
    }

    [GeneratedRegex(
        """
            "[^"]*"|'[^'\s]+'(?!\w)|->|=>|[→|\[\]]|(?:(?!->|=>)[^\s→|\[\]])+
            """
    )]
    private static partial Regex Token();
}
