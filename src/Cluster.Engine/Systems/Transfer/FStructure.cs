using Cluster.Engine.Learning.Analysis;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>One predicate of an f-structure, with the function that it has in the one above.</summary>
/// <param name="Word">Its tokens, tag and features.</param>
/// <param name="Predicate">Its lemma.</param>
/// <param name="Function">SUBJ, OBJ, OBJ_TH, COMP, XCOMP or SPEC. Any other is the kind of a member of the adjunct set.</param>
internal sealed record Unit(Word Word, string Predicate, string Function)
{
    public int Parent => Word.Head;

    public bool IsArgument => Function is "SUBJ" or "OBJ" or "OBJ_TH" or "COMP" or "XCOMP";

    /// <summary>Whether a predicate can have only one of its kind.</summary>
    public static bool IsUnique(string function) => function is "SUBJ" or "OBJ" or "OBJ_TH";

    /// <summary>What the optional filter on rules compares.</summary>
    public string Category =>
        Word.Tag switch
        {
            "NOUN" or "PROPN" or "PRON" or "NUM" => "nominal",
            "VERB" or "AUX" => "verbal",
            "ADJ" or "ADV" => "adjectival",
            _ => "other",
        };
}

/// <summary>The f-structure that a dependency parse stands for. Its units are in the order of their words.</summary>
internal sealed class FStructure
{
    public const string Root = "ROOT";

    public FStructure(Word[] words)
    {
        Units = Array.ConvertAll(words, word => new Unit(
            word,
            word.Lemma.ToLowerInvariant(),
            word.Head < 0
                ? Root
                : word.BaseRelation switch
                {
                    "nsubj" or "csubj" => "SUBJ",
                    "iobj" => "OBJ_TH",
                    "ccomp" => "COMP",
                    "det" => "SPEC",
                    var other => other.ToUpperInvariant(),
                }
        ));
        ILookup<int, int> children = Enumerable.Range(0, words.Length).ToLookup(unit => words[unit].Head);
        Children = [.. Enumerable.Range(0, words.Length).Select(unit => children[unit].ToArray())];
        Roots = [.. children[-1]];
    }

    public Unit[] Units { get; }

    public int[][] Children { get; }

    public int[] Roots { get; }

    public Unit this[int unit] => Units[unit];

    /// <summary>The connected sets of up to <paramref name="most"/> units that start at one, each in order and each once.</summary>
    public List<int[]> Snippets(int root, int most)
    {
        List<int[]> found = [];
        Grow([root], Children[root]);
        return found;

        void Grow(int[] snippet, int[] frontier)
        {
            found.Add([.. snippet.Order()]);

            // A unit with very many dependents, as in a list, would have too many combinations.
            for (int next = 0; next < frontier.Length && snippet.Length < most && found.Count < 200; next++)
            {
                Grow([.. snippet, frontier[next]], [.. frontier.AsSpan(next + 1), .. Children[frontier[next]]]);
            }
        }
    }

    public int FirstUnder(int unit) => Children[unit] is [var first, ..] && first < unit ? FirstUnder(first) : unit;

    public int LastUnder(int unit) => Children[unit] is [.., var last] && last > unit ? LastUnder(last) : unit;

    /// <summary>The strings of predicates from a root to the frontier.</summary>
    public IEnumerable<string[]> Paths() =>
        Enumerable.Range(0, Units.Length).Where(unit => Children[unit].Length == 0).Select(Path);

    private string[] Path(int unit) => unit < 0 ? [] : [.. Path(Units[unit].Parent), Units[unit].Predicate];
}
