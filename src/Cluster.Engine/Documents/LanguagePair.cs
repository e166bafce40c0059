using Cluster.Engine.Text;

namespace Cluster.Engine.Documents;

/// <summary>The languages that a model translates from and into, as the readers of files need to know them.</summary>
/// <param name="From">The source language's code.</param>
/// <param name="To">The target language's code.</param>
/// <param name="Tokenized">Whether the model takes text that is already split at spaces.</param>
internal sealed record LanguagePair(string From, string To, bool Tokenized = false)
{
    /// <summary>Whether word links count each character of the source as a word, as they do in Chinese.</summary>
    public bool SourceByCharacter { get; } = !Tokenized && new Language(From).IsUnspaced;

    /// <summary>Whether word links count each character of the target as a word.</summary>
    public bool TargetByCharacter { get; } = !Tokenized && new Language(To).IsUnspaced;
}
