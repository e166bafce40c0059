namespace Cluster.Engine.Learning.Analysis.Treebanks;

/// <summary>A run of words as the text spells it: one word, or a contraction such as <c>du</c> for <c>de le</c>.</summary>
internal readonly record struct Surface(string Text, int Start, int End, bool SpaceAfter);

/// <summary>A sentence of a treebank.</summary>
/// <param name="Words">Its words.</param>
/// <param name="Surfaces">How they were written, or nothing if the file does not say.</param>
/// <param name="HasChunks">Whether the file gave the chunks. Otherwise they come from the tree, if there is one.</param>
internal sealed record GoldSentence(Word[] Words, Surface[] Surfaces, bool HasChunks)
{
    public bool HasTree => Words[0].Relation != Word.None;
}

/// <summary>The sentences of one file, whether it is CoNLL-2000 and not CoNLL-U, and a hash of its text.</summary>
internal sealed record TreebankFile(GoldSentence[] Sentences, bool IsChunkFile, byte[] Hash)
{
    public IEnumerable<Word> Words => Sentences.SelectMany(sentence => sentence.Words);
}
