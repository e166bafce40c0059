namespace Cluster.Testing;

/// <summary>
/// A treebank for tests, of small English sentences such as "The old dogs didn't see the cat near the garden." It is
/// the same on every call, and so regular that an analyser learns it in a moment.
/// </summary>
internal static class MadeUpTreebank
{
    private const string PastTense = "Tense=Past|VerbForm=Fin";

    // Each with its plural.
    private static readonly Lexeme[] Nouns =
    [
        new("dog", "dogs"),
        new("cat", "cats"),
        new("city", "cities"),
        new("baby", "babies"),
        new("lady", "ladies"),
        new("farmer", "farmers"),
        new("child", "children"),
        new("duck", "ducks"),
        new("garden", "gardens"),
    ];

    // Each with its past tense.
    private static readonly Lexeme[] Verbs =
    [
        new("see", "saw"),
        new("watch", "watched"),
        new("follow", "followed"),
        new("visit", "visited"),
        new("paint", "painted"),
        new("duck", "ducked"),
    ];
    private static readonly string[] Adjectives = ["old", "small", "green", "quiet"];

    /// <summary>Lines of CoNLL-U, or with <paramref name="chunks"/> of CoNLL-2000.</summary>
    public static IEnumerable<string> Lines(int sentences, bool chunks = false)
    {
        var random = new Random(7);
        List<string> lines = [];
        for (int sentence = 0; sentence < sentences; sentence++)
        {
            List<Row> rows = RandomSentence(random);
            lines.AddRange(chunks ? AsConll2000(rows) : AsConllu(rows));
            lines.Add("");
        }

        return lines;
    }

    private static List<Row> RandomSentence(Random random)
    {
        Lexeme lexeme = Verbs[random.Next(Verbs.Length)];
        bool isNegated = random.Next(3) == 0;
        Row verb = isNegated
            ? new Row(lexeme.Lemma, lexeme.Lemma, "VERB", "VB", "VerbForm=Inf", Head: null, "root", "I-VP")
            : new Row(lexeme.Inflected, lexeme.Lemma, "VERB", "VBD", PastTense, Head: null, "root", "B-VP");

        List<Row> rows = RandomNounPhrase(verb, "nsubj", random);
        if (isNegated)
        {
            rows.Add(new Row("did", "do", "AUX", "VBD", PastTense, verb, "aux", "B-VP"));
            rows.Add(new Row("n't", "not", "PART", "RB", "Polarity=Neg", verb, "advmod", "I-VP"));
        }

        rows.Add(verb);
        rows.AddRange(RandomNounPhrase(verb, "obj", random));
        if (random.Next(2) == 0)
        {
            List<Row> place = RandomNounPhrase(verb, "obl", random);
            rows.Add(new Row("near", "near", "ADP", "IN", "_", Head: place[^1], "case", "B-PP"));
            rows.AddRange(place);
        }

        rows.Add(new Row(".", ".", "PUNCT", ".", "_", verb, "punct", "O"));

        // The first word is always this article, on which nothing depends.
        rows[0] = rows[0] with { Form = "The" };
        return rows;
    }

    /// <summary>An article, perhaps an adjective, and last the noun.</summary>
    private static List<Row> RandomNounPhrase(Row head, string relation, Random random)
    {
        Lexeme lexeme = Nouns[random.Next(Nouns.Length)];
        bool isPlural = random.Next(2) == 1;
        Row noun = isPlural
            ? new Row(lexeme.Inflected, lexeme.Lemma, "NOUN", "NNS", "Number=Plur", head, relation, "I-NP")
            : new Row(lexeme.Lemma, lexeme.Lemma, "NOUN", "NN", "Number=Sing", head, relation, "I-NP");

        List<Row> rows = [new Row("the", "the", "DET", "DT", "Definite=Def", noun, "det", "B-NP")];
        if (random.Next(2) == 0)
        {
            string adjective = Adjectives[random.Next(Adjectives.Length)];
            rows.Add(new Row(adjective, adjective, "ADJ", "JJ", "Degree=Pos", noun, "amod", "I-NP"));
        }

        rows.Add(noun);
        return rows;
    }

    private static IEnumerable<string> AsConll2000(List<Row> rows) =>
        rows.Select(row => $"{row.Form} {row.PennTag} {row.Chunk}");

    private static IEnumerable<string> AsConllu(List<Row> rows)
    {
        foreach ((int index, Row row) in rows.Index())
        {
            int id = index + 1;
            if (row.Form == "did")
            {
                yield return $"{id}-{id + 1}\tdidn't\t_\t_\t_\t_\t_\t_\t_\t_";
            }

            // The root's head is not found, which gives the id 0.
            int headId = rows.FindIndex(other => ReferenceEquals(other, row.Head)) + 1;
            yield return $"{id}\t{row.Form}\t{row.Lemma}\t{row.Tag}\t{row.PennTag}\t{row.Features}\t"
                + $"{headId}\t{row.Relation}\t_\t_";
        }
    }

    private sealed record Lexeme(string Lemma, string Inflected);

    private sealed record Row(
        string Form,
        string Lemma,
        string Tag,
        string PennTag,
        string Features,
        Row? Head,
        string Relation,
        string Chunk
    );
}
