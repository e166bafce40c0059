using System.Text;
using Cluster.Engine.Text;

namespace Cluster.Engine.Learning.Analysis.Treebanks;

/// <summary>
/// Rewrites a treebank's sentence as a model would see it, because a treebank's words are seldom the model's tokens. It
/// rebuilds the sentence's text and tokenises that. A word that starts where a token does begins a new <em>group</em>,
/// and any other joins the group before it. A group of several words, such as <c>well - known</c> or <c>de le</c>,
/// becomes one word, which takes the place of the highest of them in the tree.
/// </summary>
/// <param name="language">The treebank's language.</param>
/// <param name="isCorpusToken">Whether the corpus has a contraction as one token, though mtc might split it.</param>
internal sealed class Retokenizer(string language, Func<string, bool> isCorpusToken)
{
    /// <summary>The offset of a word inside a contraction that cannot be cut. No token starts there.</summary>
    private const int NoOffset = -1;

    private readonly TextSide _tokenizer = new(language, tokenized: false);

    /// <summary>Returns null if the file does not say how the sentence was written.</summary>
    public RetokenizedSentence? Apply(GoldSentence sentence)
    {
        Word[] words = sentence.Words;
        var wordPlaces = new WordPlace[words.Length];
        string text = RebuildText(sentence, wordPlaces);
        string[] tokens = _tokenizer.Tokenize(text, out List<Token> tokenPlaces);
        if (tokens.Length == 0)
        {
            return null;
        }

        List<Group> groups = FindGroups(wordPlaces, tokenPlaces, tokens.Length);
        int[] groupOfWord = GroupOfEachWord(groups, words.Length);
        var merged = new Word[groups.Count];
        for (int index = 0; index < merged.Length; index++)
        {
            Group group = groups[index];
            Word word = words[group.FirstWord];
            if (group.EndWord - group.FirstWord > 1)
            {
                string form = text[tokenPlaces[group.FirstToken].Start..tokenPlaces[group.EndToken - 1].End];
                word = Merge(words, group, form, isContraction: wordPlaces[group.EndWord - 1].ContinuesContraction);
            }

            bool isPlaceholder = group.EndToken - group.FirstToken == 1 && tokenPlaces[group.FirstToken].IsPlaceholder;
            Word? previous = index > 0 ? merged[index - 1] : null;
            merged[index] = word with
            {
                Form = isPlaceholder ? Placeholder.Token : word.Form,
                Lemma = isPlaceholder ? Placeholder.Token : word.Lemma,
                Start = group.FirstToken,
                End = group.EndToken,
                Head = word.Head == Word.NoHead ? Word.NoHead : groupOfWord[word.Head],
                Chunk = ChunkLabels.Repair(words[group.FirstWord].Chunk, previous),
            };
        }

        // Chunks that came from the old tree are derived again from the new one.
        if (merged.Length < words.Length && sentence is { HasTree: true, HasChunks: false })
        {
            TreeChunks.Derive(merged);
        }

        return new RetokenizedSentence(merged, tokens);
    }

    private static List<Group> FindGroups(WordPlace[] wordPlaces, List<Token> tokenPlaces, int tokenCount)
    {
        List<Group> groups = [];
        int firstWord = 0;
        int firstToken = 0;
        int token = 1;
        for (int word = 1; word < wordPlaces.Length; word++)
        {
            int offset = wordPlaces[word].Offset;
            while (token < tokenCount && tokenPlaces[token].Start < offset)
            {
                token++;
            }

            if (token < tokenCount && tokenPlaces[token].Start == offset)
            {
                groups.Add(new Group(firstWord, word, firstToken, token));
                firstWord = word;
                firstToken = token;
            }
        }

        groups.Add(new Group(firstWord, wordPlaces.Length, firstToken, tokenCount));
        return groups;
    }

    private static int[] GroupOfEachWord(List<Group> groups, int wordCount)
    {
        int[] groupOfWord = new int[wordCount];
        foreach ((int index, Group group) in groups.Index())
        {
            groupOfWord.AsSpan(group.FirstWord..group.EndWord).Fill(index);
        }

        return groupOfWord;
    }

    /// <summary>One word for a group, with the analysis of its highest. Punctuation loses a tie.</summary>
    private static Word Merge(Word[] words, Group group, string form, bool isContraction)
    {
        Word[] parts = words[group.FirstWord..group.EndWord];
        Word highest = parts.OrderBy(part => Depth(words, part)).ThenBy(part => part.Tag == "PUNCT").First();
        if (isContraction)
        {
            return highest with { Form = form, Features = CombinedFeatures(highest, parts) };
        }

        // A compound inflects as its head does if that comes last, so "vice-rois" has the lemma "vice-roi".
        bool endsWithHead = highest == parts[^1] && form.EndsWith(highest.Form, StringComparison.Ordinal);
        string lemma = endsWithHead ? form[..^highest.Form.Length] + highest.Lemma : form;
        return highest with { Form = form, Lemma = lemma };
    }

    /// <summary>
    /// A contraction has the features of all its parts, so that the inflector can tell "du" from "de". Where they
    /// disagree, the highest wins.
    /// </summary>
    private static string CombinedFeatures(Word highest, Word[] parts)
    {
        IEnumerable<string> features = parts
            .Prepend(highest)
            .Where(part => part.Features != Word.None)
            .SelectMany(part => FeatureBundle.Split(part.Features));
        return FeatureBundle.Join([.. features.DistinctBy(FeatureBundle.NameOf)]);
    }

    private static int Depth(Word[] words, Word word)
    {
        int depth = 0;
        while (word.Head != Word.NoHead)
        {
            word = words[word.Head];
            depth++;
        }

        return depth;
    }

    /// <summary>Returns the sentence as it was written, and fills in where each word is in it.</summary>
    private string RebuildText(GoldSentence sentence, WordPlace[] places)
    {
        var text = new StringBuilder();
        foreach (SurfaceToken surface in sentence.SurfaceTokens)
        {
            bool staysWhole = IsIndivisibleContraction(surface, sentence.Words);
            int offset = text.Length;
            for (int word = surface.FirstWord; word < surface.EndWord; word++)
            {
                bool continuesContraction = word > surface.FirstWord;
                places[word] = new WordPlace(
                    continuesContraction && staysWhole ? NoOffset : offset,
                    continuesContraction
                );
                offset += sentence.Words[word].Form.Length;
            }

            text.Append(surface.Text);
            if (surface.SpaceAfter)
            {
                text.Append(' ');
            }
        }

        return text.ToString();
    }

    /// <summary>A contraction can be cut only if it is its words end to end, as "don't" is and "du" is not.</summary>
    private bool IsIndivisibleContraction(SurfaceToken surface, Word[] words)
    {
        if (surface.EndWord - surface.FirstWord == 1)
        {
            return false;
        }

        string endToEnd = string.Concat(words[surface.FirstWord..surface.EndWord].Select(word => word.Form));
        return endToEnd != surface.Text || isCorpusToken(surface.Text);
    }

    /// <summary>Where a word starts in the text, and whether it is a later word of a contraction.</summary>
    private readonly record struct WordPlace(int Offset, bool ContinuesContraction);

    /// <summary>A range of the treebank's words, and the range of tokens that has the same text.</summary>
    private readonly record struct Group(int FirstWord, int EndWord, int FirstToken, int EndToken);
}
