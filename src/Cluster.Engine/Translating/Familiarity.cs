using Cluster.Engine.Models;
using Cluster.Engine.Text;

namespace Cluster.Engine.Translating;

/// <summary>Tells a model's languages from others by its vocabularies, in which commoner words have smaller ids.</summary>
internal static class Familiarity
{
    /// <summary>From 0 for text of which a side knows no word, towards 1 for text of its commonest words.</summary>
    public static double Of(string text, Translator model, bool target)
    {
        using var vocabulary = new Vocabulary(
            model.Parts.PathOf(target ? PartNames.TargetVocabulary : PartNames.SourceVocabulary)
        );
        return (target ? model.Codec.Target : model.Codec.Source)
            .Tokenize(text)
            .Where(word => word != Placeholder.Token && word.Any(char.IsLetter))
            .Select(word =>
                vocabulary.Find(word.ToLowerInvariant()) is var id and not Vocabulary.Unknown
                    ? id
                    : vocabulary.Find(word)
            )
            .Select(id =>
                id == Vocabulary.Unknown
                    ? 0
                    : 1 - (0.7 * Math.Log(id - Vocabulary.FirstWord + 1) / Math.Log(vocabulary.Count))
            )
            .DefaultIfEmpty()
            .Average();
    }
}
