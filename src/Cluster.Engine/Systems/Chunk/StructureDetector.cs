using System.Text.RegularExpressions;
using Cluster.Engine.Learning.Analysis;

namespace Cluster.Engine.Systems.Chunk;

/// <summary>A chunk's tokens, and the letter that stands for its kind in <see cref="StructureDetector"/>.</summary>
internal readonly record struct Piece(int Start, int End, char Kind, string Label);

/// <summary>A predicate-argument structure, and the chunks that play each of its roles.</summary>
internal sealed record Structure(string Name, Range Chunks, Dictionary<string, Range> Roles);

/// <summary>
/// Finds the paper's 23 predicate-argument structures, with a finite-state pattern for each over the kinds of the chunks.
/// The kinds are N a noun phrase, s a possessive one, V a finite verb group, L a linking verb, t an infinitive with "to",
/// i a bare one, g an -ing form, P a preposition, o "to" or "for", a "as", p a particle, A an adjective, R an adverb, f "that" and w a wh-word.
/// </summary>
internal static class StructureDetector
{
    /// <summary>Not a verb's structure and not in the paper: a noun phrase with a prepositional phrase.</summary>
    public const string NounPhrase = "Npr";

    private const string Noun = "N(?:PN)??";

    // The first that matches wins, so longer ones come before their beginnings.
    private static readonly (string Name, string Complement)[] Frames =
    [
        ("La", "(?<=L)(?<adjective>R?A)"),
        ("Dprf", "(?<prep>o)(?<arg1>N)(?=f)"),
        ("Dprw", "(?<prep>o)(?<arg1>N)(?=w)"),
        ("Dprt", "(?<prep>o)(?<arg1>N)(?=t)"),
        ("Tsg", "(?<arg1>s)(?=g)"),
        ("Dnf", "(?<arg1>N)(?=f)"),
        ("Dnw", "(?<arg1>N)(?=w)"),
        ("Vnt", "(?<arg1>N)(?=t)"),
        ("Vng", "(?<arg1>N)(?=g)"),
        ("Vni", "(?<arg1>N)(?=i)"),
        ("Cnn/a", "(?<arg1>N)(?<prep>a)(?<arg2>[NA])"),
        ("Dnpr", $"(?<arg1>{Noun})(?<prep>o)(?<arg2>N)"),
        ("Tnpr", $"(?<arg1>{Noun})(?<prep>P)(?<arg2>N)"),
        ("Cna", "(?<arg1>N)(?<adjective>A)"),
        ("Vnn", "(?<arg1>N)(?<arg2>N)(?![VL])"),
        ("Vn", "p?(?<arg1>[Ns])"),
        ("Ipr", "p?(?<prep>[Poa])(?<arg1>N)"),
        ("Vt", "(?=t)"),
        ("Tg", "(?=g)"),
        ("Tf", "(?=f)"),
        ("Tw", "(?=w)"),
        ("Ip", "(?<prep>p)"),
        ("I", ""),
    ];

    // A bare noun phrase that ends a clause after another one, as "yesterday" does, is an adverb.
    private static readonly Regex[] Patterns = Array.ConvertAll(Frames, frame => new Regex(
        $@"\G(?<verb>[VLtig]{(frame.Complement.StartsWith("p?", StringComparison.Ordinal) ? "p?" : "")}){frame.Complement}(?<adverb>R|(?<=N)N(?=\.))?",
        RegexOptions.ExplicitCapture
    ));

    public static IEnumerable<string> Names => Frames.Select(frame => frame.Name).Append(NounPhrase);

    /// <summary>The roles that a structure always has. It may also have <c>arg0</c> and <c>adverb</c>.</summary>
    public static string[] RolesOf(string name) =>
        name == NounPhrase
            ? ["prep", "arg1"]
            :
            [
                .. Patterns[Array.FindIndex(Frames, frame => frame.Name == name)]
                    .GetGroupNames()
                    .Except(["0", "adverb"]),
            ];

    /// <summary>Cuts a sentence into chunks. An infinitive with "to" is a chunk of its own.</summary>
    public static Piece[] Cut(Word[] words)
    {
        List<Piece> pieces = [];
        for (int start = 0, end; start < words.Length; start = end)
        {
            for (
                end = start + 1;
                end < words.Length
                    && words[end].Chunk.StartsWith("I-", StringComparison.Ordinal)
                    && !(words[end].Chunk == "I-VP" && IsTo(words[end]));

            )
            {
                end++;
            }

            string label = words[start].Chunk == Word.Outside ? Word.Outside : words[start].Chunk[2..];
            pieces.Add(
                new Piece(words[start].Start, words[end - 1].End, KindOf(label, words[start], words[end - 1]), label)
            );
        }

        return [.. pieces];
    }

    public static IEnumerable<Structure> Detect(Piece[] chunks)
    {
        string kinds = string.Concat(chunks.Select(chunk => chunk.Kind));
        for (int at = 0; at < kinds.Length; at++)
        {
            if (kinds.AsSpan(at).StartsWith("NPN"))
            {
                yield return new Structure(
                    NounPhrase,
                    at..(at + 3),
                    new()
                    {
                        ["arg0"] = at..(at + 1),
                        ["prep"] = (at + 1)..(at + 2),
                        ["arg1"] = (at + 2)..(at + 3),
                    }
                );
            }

            if (
                Patterns
                    .Select((pattern, index) => (Match: pattern.Match(kinds, at), Frames[index].Name))
                    .FirstOrDefault(found => found.Match.Success) is
                ({ } match, var name)
            )
            {
                int start = at > 0 && kinds[at - 1] == 'N' && kinds[at] is 'V' or 'L' ? at - 1 : at;
                Dictionary<string, Range> roles = match
                    .Groups.Values.Skip(1)
                    .Where(role => role.Success)
                    .ToDictionary(role => role.Name, role => role.Index..(role.Index + role.Length));
                _ = start < at && roles.TryAdd("arg0", start..at);
                yield return new Structure(name, start..(at + match.Length), roles);
            }
        }
    }

    private static bool IsTo(Word word) => word.Form.Equals("to", StringComparison.OrdinalIgnoreCase);

    private static char KindOf(string label, Word first, Word last) =>
        (label, first.Form.ToLowerInvariant()) switch
        {
            _ when first.FineTag.StartsWith('W') || first.Form is "whether" => 'w',
            ("NP", _) => last.FineTag is "PRP$" or "POS" ? 's' : 'N',
            ("VP", _) => IsTo(first) ? 't'
            : first.FineTag == "VBG" ? 'g'
            : first.FineTag == "VB" && first.Start > 0 ? 'i'
            : last.Lemma is "be" or "seem" or "become" or "look" or "feel" or "get" ? 'L'
            : 'V',
            ("PP", var word) => word is "to" or "for" ? 'o'
            : word == "as" ? 'a'
            : 'P',
            ("SBAR", var word) => word == "if" ? 'w' : 'f',
            ("PRT", _) => 'p',
            ("ADJP", _) => 'A',
            ("ADVP", _) => 'R',
            _ => '.',
        };
}
