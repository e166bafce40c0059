namespace Cluster.Engine.Documents;

/// <summary>Gives the pieces of a passage's translation, or null if the passage is to stay as it is.</summary>
internal delegate List<Piece>? TranslationLookup(Passage passage);

/// <summary>A file that has been read for translation.</summary>
internal interface IDocument
{
    /// <summary>The running text that is to be translated.</summary>
    IEnumerable<Passage> Passages { get; }

    /// <summary>Makes the file again, with a translation in the place of each passage.</summary>
    byte[] Write(TranslationLookup translated);
}
