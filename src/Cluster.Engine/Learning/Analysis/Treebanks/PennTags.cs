namespace Cluster.Engine.Learning.Analysis.Treebanks;

/// <summary>Maps the Penn Treebank's tags, which are all that CoNLL-2000 has, to universal parts of speech.</summary>
internal static class PennTags
{
    private static readonly string[] FormsOfBe = "be am is are was were been being 's 're 'm".Split(' ');

    /// <summary>A file of another language may have these universal tags already.</summary>
    private static readonly string[] UniversalTags =
        "NOUN PROPN VERB AUX ADJ ADV PRON DET ADP SCONJ CCONJ PART NUM INTJ PUNCT".Split(' ');

    /// <summary>Where a Penn tag covers two universal ones, the word or its chunk label decides.</summary>
    public static string ToUniversal(string tag, string form, string chunk) =>
        tag switch
        {
            "NN" or "NNS" => "NOUN",
            "NNP" or "NNPS" => "PROPN",
            "MD" => "AUX",
            ['V', 'B', ..] => FormsOfBe.Contains(form.ToLowerInvariant()) ? "AUX" : "VERB",
            ['J', 'J', ..] or "AFX" => "ADJ",
            ['R', 'B', ..] or "WRB" => form.ToLowerInvariant() is "not" or "n't" ? "PART" : "ADV",
            "PRP" or "PRP$" or "WP" or "WP$" or "WDT" or "EX" => "PRON",
            "DT" or "PDT" => "DET",
            "IN" => chunk.EndsWith("SBAR", StringComparison.Ordinal) ? "SCONJ" : "ADP",
            "TO" => chunk.EndsWith("PP", StringComparison.Ordinal) ? "ADP" : "PART",
            "RP" => "ADP",
            "POS" => "PART",
            "CC" => "CCONJ",
            "CD" => "NUM",
            "UH" => "INTJ",
            "$" or "#" or "SYM" => "SYM",
            "-LRB-" or "-RRB-" or "HYPH" or "NFP" => "PUNCT",
            _ when UniversalTags.Contains(tag) => tag,

            // The Penn tag of a punctuation mark is itself a mark.
            _ => tag.Any(char.IsLetter) ? "X" : "PUNCT",
        };
}
