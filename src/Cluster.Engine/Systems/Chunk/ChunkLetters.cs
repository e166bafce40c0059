namespace Cluster.Engine.Systems.Chunk;

/// <summary>
/// A letter for each kind of chunk. A sentence is spelt in these letters, so that <see cref="StructureDetector"/> can
/// match it with regular expressions: "she gave him a book" is NVNN.
/// </summary>
internal static class ChunkLetters
{
    public const char NounPhrase = 'N';
    public const char Possessive = 's';
    public const char FiniteVerb = 'V';
    public const char LinkingVerb = 'L';
    public const char ToInfinitive = 't';
    public const char BareInfinitive = 'i';
    public const char IngForm = 'g';

    /// <summary>The preposition "to" or "for", which can mark an indirect object.</summary>
    public const char ToOrFor = 'o';

    public const char As = 'a';
    public const char OtherPreposition = 'P';
    public const char Particle = 'p';
    public const char Adjective = 'A';
    public const char Adverb = 'R';

    /// <summary>"That", or another word that opens a finite clause.</summary>
    public const char That = 'f';

    /// <summary>A word that opens a question, such as "what", "whether" or "if".</summary>
    public const char WhWord = 'w';

    /// <summary>Anything else, such as punctuation or a conjunction.</summary>
    public const char Other = '.';
}
