using Cluster.Engine.Documents;

namespace Cluster.Engine.Library;

/// <summary>How the files of a <see cref="Glossary"/> or a <see cref="TranslationMemory"/> are read.</summary>
public sealed class ReadingOptions : WorkOptions
{
    /// <summary>
    /// The source language's code, which picks a column or a variant in a file that names its languages.
    /// </summary>
    public required string From
    {
        get;
        init => field = Arguments.LanguageCode(value, nameof(From));
    }

    /// <summary>The target language's code.</summary>
    public required string To
    {
        get;
        init => field = Arguments.LanguageCode(value, nameof(To));
    }

    internal LanguagePair Languages => new(From, To);
}
