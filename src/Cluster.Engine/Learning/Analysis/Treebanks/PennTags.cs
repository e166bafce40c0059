namespace Cluster.Engine.Learning.Analysis.Treebanks;

/// <summary>The universal part of speech that a Penn Treebank tag stands for.</summary>
internal static class PennTags
{
    public static string Universal(string tag, string form, string chunk) =>
        tag switch
        {
            "NN" or "NNS" => "NOUN",
            "NNP" or "NNPS" => "PROPN",
            "MD" => "AUX",
            ['V', 'B', ..] => form.ToLowerInvariant()
                is "be"
                    or "am"
                    or "is"
                    or "are"
                    or "was"
                    or "were"
                    or "been"
                    or "being"
                    or "'s"
                    or "'re"
                    or "'m"
                ? "AUX"
                : "VERB",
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

            // A file of another language may have universal tags already.
            "NOUN"
            or "PROPN"
            or "VERB"
            or "AUX"
            or "ADJ"
            or "ADV"
            or "PRON"
            or "DET"
            or "ADP"
            or "SCONJ"
            or "CCONJ"
            or "PART"
            or "NUM"
            or "INTJ"
            or "PUNCT" => tag,
            _ => tag.Any(char.IsLetter) ? "X" : "PUNCT",
        };
}
