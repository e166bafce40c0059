using System.Globalization;
using System.Text;
using Cluster.Engine.Text;

namespace Cluster.Engine.Learning.Analysis;

/// <summary>
/// Collects analysed sentences as CoNLL-U, the format of Universal Dependencies, which has a line of ten columns for
/// each word. The format has no column for chunks, so they go in the last one, as in <c>Chunk=B-NP</c>.
/// </summary>
internal sealed class ConlluWriter
{
    private readonly StringBuilder _output = new();

    /// <summary>Replaces with a space each character that would break a column or a line, such as a tab.</summary>
    public static string WithoutBreaks(string text)
    {
        if (!text.Any(IsBreak))
        {
            return text;
        }

        return string.Concat(text.Select(character => IsBreak(character) ? ' ' : character));
    }

    /// <summary>Adds a sentence, whose text and typed forms must be <see cref="WithoutBreaks"/>.</summary>
    public void WriteSentence(string id, string text, IEnumerable<TypedWord> words)
    {
        _output.Append("# sent_id = ").Append(id).Append('\n');
        _output.Append("# text = ").Append(text).Append('\n');
        foreach ((int index, TypedWord word) in words.Index())
        {
            WriteWord(index + 1, word);
        }

        _output.Append('\n');
    }

    public override string ToString() => _output.ToString();

    private static bool IsBreak(char character) => char.IsControl(character) || character is '\u2028' or '\u2029';

    /// <summary>The lemma, or the typed form where the lemma would only show how the model spells a token.</summary>
    private static string LemmaToShow(TypedWord typed)
    {
        Word word = typed.Analysis;
        bool isUnchangedSymbol = word.Lemma == word.Form && !word.Form.Any(char.IsLetter);
        bool hasPlaceholder = word.Lemma.Contains(Placeholder.Token, StringComparison.Ordinal);
        return isUnchangedSymbol || hasPlaceholder ? typed.Form : WithoutBreaks(word.Lemma);
    }

    private void WriteWord(int id, TypedWord typed)
    {
        // CoNLL-U counts words from 1, so the root's head becomes 0.
        Word word = typed.Analysis;
        string head = word.Relation == Word.None ? Word.None : (word.Head + 1).ToString(CultureInfo.InvariantCulture);
        string spacing = typed.SpaceAfter ? "" : "|SpaceAfter=No";
        _output.Append(
            CultureInfo.InvariantCulture,
            $"{id}\t{typed.Form}\t{LemmaToShow(typed)}\t{word.Tag}\t{word.FineTag}\t{word.Features}\t"
                + $"{head}\t{word.Relation}\t{Word.None}\tChunk={word.Chunk}{spacing}\n"
        );
    }

    /// <summary>A word's analysis, with the way that the user typed it.</summary>
    internal readonly record struct TypedWord(Word Analysis, string Form, bool SpaceAfter);
}
