using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Systems.Patterns.Notation;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Patterns;

/// <summary>What written patterns can ask of a sentence's tokens. A model with a source analyser gives better answers.</summary>
internal sealed class SourceWords(string[] tokens, WordForms forms, Analyser? analyser)
{
    private Word[]? _words;

    public string[] Tokens => tokens;

    /// <summary>How the words and their lemmas begin.</summary>
    public IEnumerable<string> Keys =>
        tokens
            .Concat(tokens.SelectMany(forms.IrregularLemmas))
            .Concat(Analysis.Select(word => word.Lemma))
            .Select(PatternSet.KeyOf);

    private Word[] Analysis => _words ??= analyser?.Parse(tokens) ?? [];

    public Word? WordAt(int token) => Array.Find(Analysis, word => word.Start <= token && token < word.End);

    public bool IsForm(int token, string lemma, bool verb) =>
        WordAt(token) is not { } word
            ? forms.IsForm(tokens[token], lemma, verb)
            : !(verb && word.Tag is "NOUN" or "PROPN" && token > 0 && WordAt(token - 1)!.Tag is "DET" or "ADJ" or "NUM")
                && (
                    forms.IsForm(tokens[token], lemma, verb)
                    || (WordForms.Same(word.Lemma, lemma) && (verb || word.Tag != "VERB") && word.Start == token)
                );

    /// <summary>Whether a span could be a wildcard's: it neither starts nor ends with punctuation, and has none that ends a clause.</summary>
    public bool IsPhraselike(int start, int end) =>
        Casing.IsWord(tokens[start])
        && Casing.IsWord(tokens[end - 1])
        && !tokens.AsSpan(start..end).ContainsAny(",", ";", ":");

    /// <summary>Whether the analyser finds that a span is exactly one word or chunk of the kind that a symbol names.</summary>
    public bool Confirms(string symbol, int start, int end)
    {
        Word[] inside = Array.FindAll(Analysis, word => word.Start >= start && word.End <= end);
        if (inside.Length == 0 || inside[0].Start != start || inside[^1].End != end)
        {
            return false;
        }

        return symbol.EndsWith('P') && symbol != "PREP"
            ? inside[0].Chunk == $"B-{symbol}"
                && inside.Skip(1).All(word => word.Chunk == $"I-{symbol}")
                && WordAt(end)?.Chunk != $"I-{symbol}"
            : inside is [var word]
                && (
                    word.Tag == symbol
                    || word.FineTag == symbol
                    || (symbol, word.Tag)
                        is
                            ("N", "NOUN" or "PROPN")
                            or
                            ("V", "VERB" or "AUX")
                            or
                            ("PREP" or "P", "ADP")
                );
    }
}
