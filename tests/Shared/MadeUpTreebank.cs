namespace Cluster.Testing;

/// <summary>Small English sentences with their trees, drawn from a few patterns.</summary>
internal static class MadeUpTreebank
{
    private static readonly string[] Nouns =
    [
        "dog dogs",
        "cat cats",
        "city cities",
        "baby babies",
        "lady ladies",
        "farmer farmers",
        "child children",
        "duck ducks",
        "garden gardens",
    ];
    private static readonly string[] Verbs =
    [
        "see saw",
        "watch watched",
        "follow followed",
        "visit visited",
        "paint painted",
        "duck ducked",
    ];
    private static readonly string[] Adjectives = ["old", "small", "green", "quiet"];

    /// <summary>Lines of CoNLL-U, or with <paramref name="chunks"/> of CoNLL-2000.</summary>
    public static IEnumerable<string> Lines(int sentences, bool chunks = false)
    {
        var random = new Random(7);
        for (int sentence = 0; sentence < sentences; sentence++)
        {
            List<Row> rows = [];
            string[] forms = Verbs[random.Next(Verbs.Length)].Split(' ');
            bool negated = random.Next(3) == 0;
            var verb = negated
                ? new Row(forms[0], forms[0], "VERB VB", "VerbForm=Inf", null, "root", "I-VP")
                : new Row(forms[1], forms[0], "VERB VBD", "Tense=Past|VerbForm=Fin", null, "root", "B-VP");
            AddNoun(rows, verb, "nsubj", random);
            if (negated)
            {
                rows.Add(new Row("did", "do", "AUX VBD", "Tense=Past|VerbForm=Fin", verb, "aux", "B-VP"));
                rows.Add(new Row("n't", "not", "PART RB", "Polarity=Neg", verb, "advmod", "I-VP"));
            }

            rows.Add(verb);
            AddNoun(rows, verb, "obj", random);
            if (random.Next(2) == 0)
            {
                int at = rows.Count;
                Row place = AddNoun(rows, verb, "obl", random);
                rows.Insert(at, new Row("near", "near", "ADP IN", "_", place, "case", "B-PP"));
            }

            rows.Add(new Row(".", ".", "PUNCT .", "_", verb, "punct", "O"));
            foreach ((int index, Row row) in rows.Index())
            {
                string form = index == 0 ? char.ToUpperInvariant(row.Form[0]) + row.Form[1..] : row.Form;
                if (row.Form == "did" && !chunks)
                {
                    yield return $"{index + 1}-{index + 2}\tdidn't\t_\t_\t_\t_\t_\t_\t_\t_";
                }

                yield return chunks
                    ? $"{form} {row.Tags.Split(' ')[1]} {row.Chunk}"
                    : $"{index + 1}\t{form}\t{row.Lemma}\t{row.Tags.Replace(' ', '\t')}\t{row.Features}\t{rows.FindIndex(other => ReferenceEquals(other, row.Head)) + 1}\t{row.Relation}\t_\t_";
            }

            yield return "";
        }
    }

    private static Row AddNoun(List<Row> rows, Row head, string relation, Random random)
    {
        string[] forms = Nouns[random.Next(Nouns.Length)].Split(' ');
        int plural = random.Next(2);
        var noun = new Row(
            forms[plural],
            forms[0],
            plural == 1 ? "NOUN NNS" : "NOUN NN",
            plural == 1 ? "Number=Plur" : "Number=Sing",
            head,
            relation,
            "I-NP"
        );
        rows.Add(new Row("the", "the", "DET DT", "Definite=Def", noun, "det", "B-NP"));
        if (random.Next(2) == 0)
        {
            string adjective = Adjectives[random.Next(Adjectives.Length)];
            rows.Add(new Row(adjective, adjective, "ADJ JJ", "Degree=Pos", noun, "amod", "I-NP"));
        }

        rows.Add(noun);
        return noun;
    }

    private sealed record Row(
        string Form,
        string Lemma,
        string Tags,
        string Features,
        Row? Head,
        string Relation,
        string Chunk
    );
}
