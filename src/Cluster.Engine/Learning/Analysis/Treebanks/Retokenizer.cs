using System.Text;
using Cluster.Engine.Text;

namespace Cluster.Engine.Learning.Analysis.Treebanks;

/// <summary>
/// Rewrites a treebank's sentence as a model would see it. Words that the model has in one token, such as
/// <c>well - known</c> or <c>de le</c>, become one word, which takes the place of the highest of them in the tree.
/// </summary>
/// <param name="language">The treebank's language.</param>
/// <param name="isToken">Whether the corpus has a contraction as one token, even if our tokeniser would split it.</param>
internal sealed class Retokenizer(string language, Func<string, bool> isToken)
{
    private readonly TextSide _side = new(language, tokenized: false);

    /// <summary>The words over the tokens of the sentence's text, or null if the file does not give that text.</summary>
    public (Word[] Words, string[] Tokens)? Apply(GoldSentence sentence)
    {
        Word[] words = sentence.Words;
        var text = new StringBuilder();

        // Where each word starts in the text, or -1 inside a contraction that cannot be cut.
        int[] offsets = new int[words.Length];
        bool[] contracted = new bool[words.Length];
        foreach (Surface surface in sentence.Surfaces)
        {
            bool whole =
                surface.End - surface.Start > 1
                && (
                    isToken(surface.Text)
                    || string.Concat(words[surface.Start..surface.End].Select(word => word.Form)) != surface.Text
                );
            for (int i = surface.Start, at = text.Length; i < surface.End; at += words[i++].Form.Length)
            {
                offsets[i] = whole && i > surface.Start ? -1 : at;
                contracted[i] = i > surface.Start;
            }

            text.Append(surface.Text).Append(surface.SpaceAfter ? " " : "");
        }

        string line = text.ToString();
        string[] tokens = _side.Tokenize(line, out List<Token> places);
        if (tokens.Length == 0)
        {
            return null;
        }

        List<(int Word, int Token)> starts = [(0, 0)];
        for (int i = 1, token = 1; i < words.Length; i++)
        {
            while (token < tokens.Length && places[token].Start < offsets[i])
            {
                token++;
            }

            if (token < tokens.Length && places[token].Start == offsets[i])
            {
                starts.Add((i, token));
            }
        }

        int count = starts.Count;
        starts.Add((words.Length, tokens.Length));
        int[] groups =
        [
            .. Enumerable
                .Range(0, count)
                .SelectMany(group => Enumerable.Repeat(group, starts[group + 1].Word - starts[group].Word)),
        ];
        var merged = new Word[count];
        for (int group = 0; group < count; group++)
        {
            ((int first, int start), (int after, int end)) = (starts[group], starts[group + 1]);
            Word word =
                after - first == 1
                    ? words[first]
                    : Merge(words, first, after, line[places[start].Start..places[end - 1].End], contracted[after - 1]);
            bool hidden = end - start == 1 && places[start].IsPlaceholder;
            merged[group] = word with
            {
                Form = hidden ? Placeholder.Token : word.Form,
                Lemma = hidden ? Placeholder.Token : word.Lemma,
                Start = start,
                End = end,
                Head = word.Head < 0 ? -1 : groups[word.Head],
                Chunk = ChunkFormat.Continue(group > 0 ? merged[group - 1].Chunk : null, words[first].Chunk),
            };
        }

        if (count < words.Length && sentence is { HasTree: true, HasChunks: false })
        {
            TreeChunks.Derive(merged);
        }

        return (merged, tokens);
    }

    // A contraction has the features of all its parts, so that the inflector can tell "du" from "de".
    private static Word Merge(Word[] words, int first, int after, string form, bool contraction)
    {
        Word[] parts = words[first..after];
        Word top = parts.MinBy(word => (Depth(words, word), word.Tag == "PUNCT"))!;
        string[] features =
        [
            .. parts
                .Prepend(top)
                .Where(word => word.Features != Word.None)
                .SelectMany(word => word.Features.Split('|'))
                .DistinctBy(feature => feature.Split('=')[0]),
        ];
        return contraction
            ? top with
            {
                Form = form,
                Features =
                    features.Length == 0
                        ? Word.None
                        : string.Join('|', features.Order(StringComparer.OrdinalIgnoreCase)),
            }
            : top with
            {
                Form = form,
                Lemma =
                    top == parts[^1] && form.EndsWith(top.Form, StringComparison.Ordinal)
                        ? form[..^top.Form.Length] + top.Lemma
                        : form,
            };
    }

    private static int Depth(Word[] words, Word word)
    {
        int depth = 0;
        for (; word.Head >= 0; word = words[word.Head])
        {
            depth++;
        }

        return depth;
    }
}
