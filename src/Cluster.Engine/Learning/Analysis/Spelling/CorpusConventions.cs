namespace Cluster.Engine.Learning.Analysis.Spelling;

/// <summary>How a model's corpus writes its tokens. Stored analysers depend on the numbers.</summary>
[Flags]
internal enum CorpusConventions
{
    None = 0,

    /// <summary>The user tokenised it, so a token may be a piece of a word.</summary>
    Tokenized = 1,

    /// <summary>It is all in lower case.</summary>
    Lowercased = 2,

    /// <summary>A sentence without capitals may have been lower-cased.</summary>
    MaybeLowercased = 4,

    /// <summary>Its Latin letters have lost their accents.</summary>
    Unaccented = 8,

    /// <summary>It has Moses's entities, such as <c>&amp;apos;</c>.</summary>
    Escaped = 16,

    /// <summary>Each token is a character, so the words must be found by a segmenter.</summary>
    CharacterTokens = 32,
}
