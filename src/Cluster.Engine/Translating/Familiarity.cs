using Cluster.Engine.Models;
using Cluster.Engine.Text;

namespace Cluster.Engine.Translating;

/// <summary>
/// Measures how much a text looks like one of a model's two languages, which is how the service detects languages.
/// A vocabulary numbers its words from the commonest to the rarest, so a word's id gives its rank. Text in the model's
/// language is mostly made of common words, while text in another one has unknown words and a few rare ones.
/// </summary>
internal static class Familiarity
{
    // The commonest word counts 1, and the rarest about this much less.
    private const double RarityPenalty = 0.7;

    /// <summary>From 0 for text of which the model knows no word, towards 1 for text of its commonest words.</summary>
    /// <param name="text">Raw text.</param>
    /// <param name="model">The model whose vocabulary is used.</param>
    /// <param name="target">Whether to compare with the model's target language instead of its source.</param>
    public static double Of(string text, Translator model, bool target)
    {
        string part = target ? PartNames.TargetVocabulary : PartNames.SourceVocabulary;
        TextSide side = target ? model.Codec.Target : model.Codec.Source;
        using var vocabulary = new Vocabulary(model.Parts.PathOf(part));
        string[] words = [.. side.Tokenize(text).Where(IsWord)];
        return words.Length == 0 ? 0 : words.Average(word => OfWord(word, vocabulary));
    }

    private static bool IsWord(string token) => token != Placeholder.Token && token.Any(char.IsLetter);

    private static double OfWord(string word, Vocabulary vocabulary)
    {
        int id = vocabulary.Find(word.ToLowerInvariant());
        if (id == Vocabulary.Unknown)
        {
            id = vocabulary.Find(word);
        }

        if (id == Vocabulary.Unknown)
        {
            return 0;
        }

        int rank = id - Vocabulary.FirstWord + 1;
        return 1 - (RarityPenalty * Math.Log(rank) / Math.Log(vocabulary.Count));
    }
}
