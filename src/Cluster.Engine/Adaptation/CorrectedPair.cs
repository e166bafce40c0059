using Cluster.Engine.Models;
using Cluster.Engine.Text;

namespace Cluster.Engine.Adaptation;

/// <summary>A sentence with the user's translation, as text and as the tokens that training would have made.</summary>
internal sealed record CorrectedPair(TextPair Text, string[] Source, string[] Target)
{
    /// <summary>
    /// Whether a line is one sentence with no placeholder. Only such a line can get its correction from learned
    /// patterns. The correction of any other is looked up, in every system.
    /// </summary>
    public static bool IsPlainSentence(PreparedLine line) =>
        line.Segments is [string[] sentence] && !sentence.Contains(Placeholder.Token);

    /// <summary>A pair's sentences one by one if both sides have as many, and otherwise the whole of it.</summary>
    public static CorrectedPair[] Split(TextPair pair, TextCodec codec, Vocabulary target)
    {
        List<string> sources = SentencesOf(pair.Source, codec.Source);
        List<string> targets = SentencesOf(pair.Target, codec.Target);
        if (sources.Count <= 1 || sources.Count != targets.Count)
        {
            return [Of(pair, codec, target)];
        }

        return [.. sources.Zip(targets, (from, to) => Of(new TextPair(from, to), codec, target))];
    }

    /// <summary>Tokenises a pair, and gives the words of both sides their usual case.</summary>
    public static CorrectedPair Of(TextPair pair, TextCodec codec, Vocabulary target)
    {
        string[] sourceWords = [.. codec.Prepare(pair.Source).Segments.SelectMany(segment => segment)];
        string[] targetWords = codec.Target.Tokenize(pair.Target);
        if (!codec.Target.IsTokenized)
        {
            int start = 0;
            while (start < targetWords.Length)
            {
                int end = codec.Target.EndOfSentence(targetWords, start);
                NormalizeCase(targetWords.AsSpan(start..end), sourceWords, target);
                start = end;
            }
        }

        return new CorrectedPair(pair, sourceWords, targetWords);
    }

    /// <summary>
    /// Gives its usual case to a target sentence's first word, or to every word if all are in capitals.
    /// </summary>
    private static void NormalizeCase(Span<string> sentence, string[] sourceWords, Vocabulary vocabulary)
    {
        bool isAllCaps = Casing.IsAllCaps(sentence);
        for (int i = 0; i < sentence.Length; i++)
        {
            if (!Casing.IsWord(sentence[i]))
            {
                continue;
            }

            // A capital inside a word, as in "McCoy", is the word's own.
            if (isAllCaps || !Casing.HasUpper(sentence[i].AsSpan(1)))
            {
                sentence[i] = UsualCase(sentence[i], sourceWords, vocabulary);
            }

            if (!isAllCaps)
            {
                return;
            }
        }
    }

    /// <summary>
    /// A model keeps no <see cref="CaseModel"/> for its target side, but its vocabulary gives the commoner spelling the
    /// smaller id. A word that the vocabulary lacks is taken for a name if the source has it too.
    /// </summary>
    private static string UsualCase(string word, string[] sourceWords, Vocabulary vocabulary)
    {
        string lowerCase = word.ToLowerInvariant();
        string[] forms = [word, lowerCase, word[0] + lowerCase[1..]];
        string? commonest = forms
            .Where(form => vocabulary.Find(form) != Vocabulary.Unknown)
            .MinBy(form => vocabulary.Find(form));
        return commonest ?? (sourceWords.Contains(word) ? word : lowerCase);
    }

    private static List<string> SentencesOf(string text, TextSide side)
    {
        string[] words = side.Tokenize(text, out List<Token> places);
        List<string> sentences = [];
        int start = 0;
        while (start < words.Length)
        {
            int end = side.EndOfSentence(words, start);
            sentences.Add(text[places[start].Start..places[end - 1].End]);
            start = end;
        }

        return sentences;
    }
}
