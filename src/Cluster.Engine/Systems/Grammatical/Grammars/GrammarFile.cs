using System.Text.RegularExpressions;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Grammatical.Grammars;

/// <summary>
/// Reads the grammar that a user wrote, and says on which line any mistake is. A line has one of these forms:
/// <code>
/// NP -> N Mod N | Prn      alternative rules for one head
///    | [Adj "的" N]        more of them; one in square brackets is not mirrored, and a terminal may be quoted
/// NOUN => N | Loc          the target tags that an unknown word with a source tag may have
/// </code>
/// </summary>
internal static partial class GrammarFile
{
    private const string RuleArrow = "->";
    private const string MappingArrow = "=>";
    private const string Bar = "|";
    private const string Example = "Write a rule as NP -> N Mod N | Prn.";

    // The kinds of token, in the order in which they are tried. A single quote that a letter follows closes nothing, so
    // that names may have primes and apostrophes.
    private const string DoubleQuoted = "\"[^\"]*\"";
    private const string SingleQuoted = @"'[^'\s]+'(?!\w)";
    private const string Operator = @"->|=>|[→|\[\]]";
    private const string Name = @"(?:(?!->|=>)[^\s→|\[\]])+";

    public static WrittenGrammar Read(string path, string? encoding, Action<string> note)
    {
        List<WrittenRule> rules = [];
        List<TagMapping> tagMap = [];
        foreach (EntryLine line in EntryLine.Read(path, encoding, note))
        {
            string[] tokens = Tokenize(line.Text);
            switch (tokens)
            {
                case [var head, RuleArrow, .. var alternatives] when IsName(head):
                    rules.AddRange(ReadRules(head, alternatives, line));
                    break;
                case [Bar, .. var alternatives] when rules.Count > 0:
                    rules.AddRange(ReadRules(rules[^1].Head, alternatives, line));
                    break;
                case [var sourceTag, MappingArrow, .. var targetTags] when IsName(sourceTag):
                    tagMap.Add(ReadMapping(sourceTag, targetTags, line));
                    break;
                default:
                    string problem = tokens.Contains(RuleArrow)
                        ? "The left side must be one symbol."
                        : "There is no ->.";
                    throw line.Error($"{problem} {Example}");
            }
        }

        if (rules.Count == 0)
        {
            throw new MtcException($"{path} has no rule. {Example}");
        }

        return new WrittenGrammar(rules, tagMap);
    }

    private static string[] Tokenize(string text) =>
        [.. Token().Matches(text).Select(match => match.Value == "→" ? RuleArrow : match.Value)];

    private static bool IsOperator(string token) => token is RuleArrow or MappingArrow or Bar or "[" or "]";

    private static bool IsName(string token) => !IsOperator(token) && !WrittenGrammar.IsQuoted(token);

    private static TagMapping ReadMapping(string sourceTag, string[] tokens, EntryLine line)
    {
        string[] targetTags = [.. tokens.Where(token => token != Bar)];
        if (!targetTags.All(IsName))
        {
            throw line.Error("Only tags may follow =>. Write a mapping as NOUN => N | Loc.");
        }

        return new TagMapping(sourceTag, targetTags, line);
    }

    /// <summary>A rule for each of the alternatives that bars divide.</summary>
    private static IEnumerable<WrittenRule> ReadRules(string head, string[] tokens, EntryLine line)
    {
        int start = 0;
        for (int end = 0; end <= tokens.Length; end++)
        {
            if (end == tokens.Length || tokens[end] == Bar)
            {
                yield return ReadRule(head, tokens[start..end], line);
                start = end + 1;
            }
        }
    }

    private static WrittenRule ReadRule(string head, string[] alternative, EntryLine line)
    {
        bool isBracketed = alternative is ["[", .., "]"];
        string[] body = isBracketed ? alternative[1..^1] : alternative;
        if (body.Length == 0)
        {
            throw line.Error(
                $"{head} has an empty alternative. Write the rules that use {head} both with it and without it."
            );
        }

        foreach (string token in body)
        {
            CheckSymbol(token, line);
        }

        return new WrittenRule(head, body, Mirrored: !isBracketed, Count: 1, line);
    }

    private static void CheckSymbol(string token, EntryLine line)
    {
        if (token is "[" or "]")
        {
            throw line.Error(
                "Square brackets go round a whole alternative, to say that it is not mirrored. "
                    + "Quote a bracket that is a terminal."
            );
        }

        if (token is RuleArrow or MappingArrow)
        {
            throw line.Error($"There is a second {token}. Write one rule a line.");
        }

        if (token.StartsWith('"') && !WrittenGrammar.IsQuoted(token))
        {
            throw line.Error("A quoted terminal is empty or is not closed. Write it as \"word\".");
        }
    }

    [GeneratedRegex($"{DoubleQuoted}|{SingleQuoted}|{Operator}|{Name}")]
    private static partial Regex Token();
}
