using Cluster.Engine.Learning.Analysis.FeatureExtraction;
using Cluster.Engine.Learning.Analysis.Labellers;
using Cluster.Engine.Learning.Analysis.Spelling;
using Cluster.Engine.Learning.Analysis.Storage;
using Cluster.Engine.Text;

namespace Cluster.Engine.Learning.Analysis;

/// <summary>
/// The first stage of an <see cref="Analyser"/>, which groups a model's tokens into words. Most tokens are a word each.
/// But where every character is a token the <see cref="Segmenter"/> joins them, and where the user's tokeniser split a
/// word at its apostrophe a rule joins the two pieces. A placeholder is always a word alone.
/// </summary>
internal sealed class WordFinder(Segmenter segmenter, AnalyserLexicon lexicon, CorpusSpelling spelling)
{
    public static FoundWord[] OneWordPerToken(string[] tokens) =>
        [.. tokens.Select((token, index) => new FoundWord(token, index, index + 1))];

    public FoundWord[] Find(string[] tokens)
    {
        int[]? segmenterLabels = segmenter.IsTrained ? Segment(tokens) : null;
        List<FoundWord> words = new(tokens.Length);
        int start = 0;
        for (int end = 1; end <= tokens.Length; end++)
        {
            if (end == tokens.Length || !ContinuesWord(tokens, start, end, segmenterLabels))
            {
                words.Add(new FoundWord(FormOf(tokens, start, end), start, end));
                start = end;
            }
        }

        return [.. words];
    }

    private static string FormOf(string[] tokens, int start, int end)
    {
        if (end - start == 1)
        {
            return tokens[start];
        }

        return string.Concat(tokens[start..end].Select(token => token.Trim(Spacing.Glue, Spacing.Gap)));
    }

    private int[] Segment(string[] tokens)
    {
        var sentence = new SentenceAttributes(spelling.NormalizeSentence(tokens), isCaseless: false);
        Segmenter.MatchKnownWords(sentence, lexicon.Contains);
        return segmenter.Label(sentence);
    }

    /// <summary>Whether the token at <paramref name="next"/> belongs to the word that ends just before it.</summary>
    private bool ContinuesWord(string[] tokens, int wordStart, int next, int[]? segmenterLabels)
    {
        if (tokens[next - 1] == Placeholder.Token || tokens[next] == Placeholder.Token)
        {
            return false;
        }

        if (segmenterLabels is not null)
        {
            return !Segmenter.StartsWord(segmenterLabels[next]);
        }

        bool wordHasOneToken = next - wordStart == 1;
        return spelling.Has(CorpusConventions.Tokenized)
            && wordHasOneToken
            && spelling.AreOneWord(tokens[wordStart], tokens[next]);
    }

    /// <summary>The tokens from <paramref name="Start"/> up to <paramref name="End"/>, and their joined text.</summary>
    internal readonly record struct FoundWord(string Form, int Start, int End);
}
