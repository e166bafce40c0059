using System.Text.RegularExpressions;

namespace Cluster.Engine.Systems.Chunk;

/// <summary>
/// Finds the 23 predicate-argument structures of Chen and Chen (1995), which come from the verb patterns of the Oxford
/// Advanced Learner's Dictionary. As in the paper, this is a finite-state mechanism. The sentence is spelt with one of
/// the <see cref="ChunkLetters"/> for each chunk, and each structure is a regular expression over those letters, with a
/// named group for each of its <see cref="Roles"/>. A clause that follows a verb is only looked ahead to, since its own
/// verb has a structure of its own.
/// </summary>
internal static class StructureDetector
{
    /// <summary>A noun phrase with a prepositional phrase. It is not in the paper, and has no verb.</summary>
    public const string NounWithPreposition = "Npr";

    private const string NounWithPrepositionLetters = "NPN";

    private const string AnyVerb = "[VLtig]";
    private const string OptionalParticle = "p?";

    /// <summary>
    /// A noun phrase, which takes in a prepositional phrase only if the pattern cannot match otherwise.
    /// </summary>
    private const string LongNoun = "N(?:PN)??";

    /// <summary>An adverb, or a bare noun phrase that ends a clause after another one, as "yesterday" does.</summary>
    private const string OptionalAdverb = @"(?<adverb>R|(?<=N)N(?=\.))?";

    // Each gives what follows the verb. The first that matches wins, so longer ones come before their beginnings.
    private static readonly VerbPattern[] Patterns =
    [
        new("La", "(?<=L)(?<adjective>R?A)"), // is very tall
        new("Dprf", "(?<prep>o)(?<arg1>N)(?=f)"), // said to him that
        new("Dprw", "(?<prep>o)(?<arg1>N)(?=w)"), // explained to him why
        new("Dprt", "(?<prep>o)(?<arg1>N)(?=t)"), // signalled to him to stop
        new("Tsg", "(?<arg1>s)(?=g)"), // dislikes his singing
        new("Dnf", "(?<arg1>N)(?=f)"), // told him that
        new("Dnw", "(?<arg1>N)(?=w)"), // asked him why
        new("Vnt", "(?<arg1>N)(?=t)"), // wants him to go
        new("Vng", "(?<arg1>N)(?=g)"), // saw him running
        new("Vni", "(?<arg1>N)(?=i)"), // made him laugh
        new("Cnn/a", "(?<arg1>N)(?<prep>a)(?<arg2>[NA])"), // regards him as a friend
        new("Dnpr", $"(?<arg1>{LongNoun})(?<prep>o)(?<arg2>N)"), // gave a book to him
        new("Tnpr", $"(?<arg1>{LongNoun})(?<prep>P)(?<arg2>N)"), // put a book on the table
        new("Cna", "(?<arg1>N)(?<adjective>A)"), // made him happy
        new("Vnn", "(?<arg1>N)(?<arg2>N)(?![VL])"), // gave him a book
        new("Vn", "p?(?<arg1>[Ns])"), // read a book
        new("Ipr", "p?(?<prep>[Poa])(?<arg1>N)"), // looked at him
        new("Vt", "(?=t)"), // wants to go
        new("Tg", "(?=g)"), // enjoys singing
        new("Tf", "(?=f)"), // thinks that
        new("Tw", "(?=w)"), // wonders why
        new("Ip", "(?<prep>p)"), // gave up
        new("I", ""), // slept
    ];

    public static IEnumerable<string> Names => Patterns.Select(pattern => pattern.Name).Append(NounWithPreposition);

    /// <summary>The roles that a structure always has. It may also have a subject and an adverb.</summary>
    public static string[] RolesOf(string name)
    {
        if (name == NounWithPreposition)
        {
            return [Roles.Preposition, Roles.FirstObject];
        }

        // The first group is the whole match.
        string[] groups = Patterns.First(pattern => pattern.Name == name).Regex.GetGroupNames();
        return [.. groups.Skip(1).Where(role => role != Roles.Adverb)];
    }

    /// <summary>
    /// The structures of a sentence, from left to right. They may overlap, and search chooses among them.
    /// </summary>
    public static IEnumerable<Structure> Detect(SourceChunk[] chunks)
    {
        string letters = string.Concat(chunks.Select(chunk => chunk.Kind));
        for (int index = 0; index < letters.Length; index++)
        {
            if (letters.AsSpan(index).StartsWith(NounWithPrepositionLetters))
            {
                yield return NounStructure(index);
            }

            if (VerbStructure(letters, index) is { } structure)
            {
                yield return structure;
            }
        }
    }

    private static Structure NounStructure(int start)
    {
        var roles = new Dictionary<string, Range>
        {
            [Roles.Subject] = OneChunk(start),
            [Roles.Preposition] = OneChunk(start + 1),
            [Roles.FirstObject] = OneChunk(start + 2),
        };
        return new Structure(NounWithPreposition, start..(start + NounWithPrepositionLetters.Length), roles);
    }

    /// <summary>The structure of the verb at an index, or null if that chunk is no verb.</summary>
    private static Structure? VerbStructure(string letters, int verb)
    {
        foreach (VerbPattern pattern in Patterns)
        {
            Match match = pattern.Regex.Match(letters, verb);
            if (!match.Success)
            {
                continue;
            }

            Dictionary<string, Range> roles = RolesIn(match);
            int start = verb;
            if (HasSubject(letters, verb))
            {
                start = verb - 1;
                roles[Roles.Subject] = OneChunk(start);
            }

            return new Structure(pattern.Name, start..(verb + match.Length), roles);
        }

        return null;
    }

    private static Dictionary<string, Range> RolesIn(Match match)
    {
        IEnumerable<Group> roles = match.Groups.Values.Skip(1).Where(group => group.Success);
        return roles.ToDictionary(role => role.Name, role => role.Index..(role.Index + role.Length));
    }

    private static bool HasSubject(string letters, int verb)
    {
        bool isFinite = letters[verb] is ChunkLetters.FiniteVerb or ChunkLetters.LinkingVerb;
        return isFinite && verb > 0 && letters[verb - 1] == ChunkLetters.NounPhrase;
    }

    private static Range OneChunk(int index) => index..(index + 1);

    private sealed class VerbPattern
    {
        public VerbPattern(string name, string complement)
        {
            // Where a particle may come before the complement, it counts as part of the verb, as in "picked up a book".
            bool allowsParticle = complement.StartsWith(OptionalParticle, StringComparison.Ordinal);
            string verb = allowsParticle ? AnyVerb + OptionalParticle : AnyVerb;
            Name = name;
            Regex = new Regex($@"\G(?<verb>{verb}){complement}{OptionalAdverb}", RegexOptions.ExplicitCapture);
        }

        public string Name { get; }

        /// <summary>Matches only at the index where it is asked to start, which must be the verb's.</summary>
        public Regex Regex { get; }
    }
}
