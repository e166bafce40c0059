namespace Cluster.Engine.Learning.Analysis.FeatureExtraction;

/// <summary>
/// What an analyser knows so far about one word, as numbers from which features are made. Most are hashes of text. The
/// first group comes from the word's spelling, and the others are 0 until their stage has written them.
/// </summary>
internal struct WordAttributes
{
    /// <summary>The word in lower case, with every digit made 0.</summary>
    public uint Word;

    /// <summary>The word as it was written.</summary>
    public uint CasedWord;

    /// <summary>Its pattern of capitals, small letters, digits and marks, such as <c>Xx-0</c>.</summary>
    public uint Shape;

    /// <summary>Whether it is a word, a number, punctuation or a symbol.</summary>
    public uint CharacterClass;

    /// <summary>Its number of characters. All long words have the same.</summary>
    public uint Length;

    // The first and the last characters of Word, as many as the name says.
    public uint Prefix1;
    public uint Prefix2;
    public uint Prefix3;
    public uint Suffix1;
    public uint Suffix2;
    public uint Suffix3;
    public uint Suffix4;
    public uint Suffix5;

    /// <summary>For the segmenter: the lengths of the treebank's words that match around this token.</summary>
    public uint KnownWordLengths;

    /// <summary>The tags that the word had in the treebank, as <see cref="TagHints"/> encodes them.</summary>
    public uint TagHint;

    /// <summary>The same for CoNLL-2000 files that came beside CoNLL-U ones, and so have their own tagger.</summary>
    public uint PennTagHint;

    /// <summary>The universal tag, such as NOUN.</summary>
    public uint Tag;

    /// <summary>The universal tag together with the treebank's own, such as NNS.</summary>
    public uint FineTag;

    /// <summary>The Penn tagger's choice if there is such a tagger, and otherwise <see cref="FineTag"/>.</summary>
    public uint ChunkerTag;

    /// <summary>The id of the tagger's label, which limits the choice of morphological features.</summary>
    public int TagLabel;

    /// <summary>All the word's morphological features.</summary>
    public uint Bundle;

    /// <summary>The fine tag together with those morphological features that bear on syntax, such as case.</summary>
    public uint SyntacticTag;

    /// <summary>The position of the word that it depends on, or -1 for the root.</summary>
    public int Head;
}
