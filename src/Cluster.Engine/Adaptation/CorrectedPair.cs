using Cluster.Engine.Models;
using Cluster.Engine.Text;

namespace Cluster.Engine.Adaptation;

/// <summary>A corrected sentence, as text and as the tokens that training would have made of it.</summary>
internal sealed record CorrectedPair(TextPair Text, string[] Source, string[] Target)
{
    /// <summary>Whether patterns can give a line its correction. Other lines are looked up in every system.</summary>
    public static bool IsPlainSentence(PreparedLine line) =>
        line.Segments is [var only] && !only.Contains(Placeholder.Token);

    /// <summary>A pair's sentences one by one if both sides have the same number, and otherwise the whole of it.</summary>
    public static CorrectedPair[] Split(TextPair pair, TextCodec codec, Vocabulary target)
    {
        (List<string> sources, List<string> targets) = (
            SentencesOf(pair.Source, codec.Source),
            SentencesOf(pair.Target, codec.Target)
        );
        return sources.Count > 1 && sources.Count == targets.Count
            ? [.. sources.Zip(targets, (from, to) => Of(new TextPair(from, to), codec, target))]
            : [Of(pair, codec, target)];
    }

    public static CorrectedPair Of(TextPair pair, TextCodec codec, Vocabulary target)
    {
        string[] source = [.. codec.Prepare(pair.Source).Segments.SelectMany(segment => segment)];
        string[] words = codec.Target.Tokenize(pair.Target);
        for (int start = 0, end; start < words.Length && !codec.Target.IsTokenized; start = end)
        {
            end = Sentences.End(words, start, codec.Target.Language);
            bool shouted = Casing.IsAllCaps(words.AsSpan(start..end));
            for (int i = start, left = shouted ? end : 1; i < end && left > 0; i++)
            {
                if (Casing.IsWord(words[i]))
                {
                    words[i] = UsualCase(words[i], source, target, shouted);
                    left--;
                }
            }
        }

        return new CorrectedPair(pair, source, words);
    }

    /// <summary>A model keeps no case model for its target side, but the commoner spelling has the smaller id. A new word that the source has too is a name.</summary>
    private static string UsualCase(string word, string[] source, Vocabulary target, bool shouted)
    {
        if (!shouted && Casing.HasUpper(word.AsSpan(1)))
        {
            return word;
        }

        string lower = word.ToLowerInvariant();
        return new[] { word, lower, word[0] + lower[1..] }
            .Where(form => target.Find(form) != Vocabulary.Unknown)
            .MinBy(form => target.Find(form))
            ?? (source.Contains(word) ? word : lower);
    }

    private static List<string> SentencesOf(string text, TextSide side)
    {
        string[] words = side.Tokenize(text, out List<Token> places);
        var sentences = new List<string>();
        for (int start = 0, end; start < words.Length; start = end)
        {
            end = side.IsTokenized ? words.Length : Sentences.End(words, start, side.Language);
            sentences.Add(text[places[start].Start..places[end - 1].End]);
        }

        return sentences;
    }
}
