using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Systems.Patterns.Notation;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Patterns;

/// <summary>
/// Answers what written patterns ask about a sentence: whether a token is a form of a lemma, and whether a span is a
/// phrase of some kind. With an analyser it uses lemmas, tags and chunks, and without one it goes by spelling.
/// </summary>
internal sealed class SourceWords(string[] tokens, WordForms forms, Analyser? analyser)
{
    private Word[]? _analysis;

    public string[] Tokens => tokens;

    /// <summary>The <see cref="PatternSet.KeyOf(string)"/> of each token, and of each lemma that it may have.</summary>
    public IEnumerable<string> Keys =>
        tokens
            .Concat(tokens.SelectMany(forms.IrregularLemmas))
            .Concat(Analysis.Select(word => word.Lemma))
            .Select(PatternSet.KeyOf);

    /// <summary>The analyser's words, each of one or more tokens. There are none if there is no analyser.</summary>
    private Word[] Analysis => _analysis ??= analyser?.Parse(tokens) ?? [];

    /// <summary>The analysed word that holds the token at a position, if any does.</summary>
    public Word? WordAt(int position) => Array.Find(Analysis, word => word.Start <= position && position < word.End);

    /// <summary>Whether the token at a position is a form of a lemma.</summary>
    public bool IsForm(int position, string lemma, bool isVerb)
    {
        Word? word = WordAt(position);
        if (isVerb && word is not null && IsSurelyNoun(word, position))
        {
            return false;
        }

        if (forms.IsForm(tokens[position], lemma, isVerb))
        {
            return true;
        }

        return word is not null
            && word.Start == position
            && WordForms.Same(word.Lemma, lemma)
            && (isVerb || word.Tag != "VERB");
    }

    /// <summary>
    /// Whether a span could fill a wildcard: it neither starts nor ends with punctuation, and has none that ends a
    /// clause.
    /// </summary>
    public bool IsPhraselike(int start, int end) =>
        Casing.IsWord(tokens[start])
        && Casing.IsWord(tokens[end - 1])
        && !tokens.AsSpan(start..end).ContainsAny(",", ";", ":");

    /// <summary>
    /// Whether the analyser finds that a span is exactly one word or chunk of the kind that a symbol names.
    /// </summary>
    public bool Confirms(string symbol, int start, int end)
    {
        Word[] inside = Array.FindAll(Analysis, word => word.Start >= start && word.End <= end);
        bool isWholeWords = inside.Length > 0 && inside[0].Start == start && inside[^1].End == end;
        if (!isWholeWords)
        {
            return false;
        }

        bool namesPhrase = symbol.EndsWith('P') && symbol != "PREP";
        if (namesPhrase)
        {
            return IsWholeChunk(symbol, inside, end);
        }

        return inside is [var word] && HasPartOfSpeech(word, symbol);
    }

    /// <summary>A symbol may be a universal tag, a treebank's own tag, or one of the paper's short names.</summary>
    private static bool HasPartOfSpeech(Word word, string symbol)
    {
        if (word.Tag == symbol || word.FineTag == symbol)
        {
            return true;
        }

        return symbol switch
        {
            "N" => word.Tag is "NOUN" or "PROPN",
            "V" => word.Tag is "VERB" or "AUX",
            "PREP" or "P" => word.Tag == "ADP",
            _ => false,
        };
    }

    /// <summary>The tag alone is not trusted to rule out a verb, but it is in "the leaves" or "green leaves".</summary>
    private bool IsSurelyNoun(Word word, int position) =>
        word.Tag is "NOUN" or "PROPN" && position > 0 && WordAt(position - 1)!.Tag is "DET" or "ADJ" or "NUM";

    /// <summary>A chunk's first word is labelled B-NP, for example, and its other words I-NP.</summary>
    private bool IsWholeChunk(string symbol, Word[] words, int end)
    {
        string continuation = $"I-{symbol}";
        return words[0].Chunk == $"B-{symbol}"
            && words.Skip(1).All(word => word.Chunk == continuation)
            && WordAt(end)?.Chunk != continuation;
    }
}
