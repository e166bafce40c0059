namespace Cluster.Engine.Learning.Analysis.Treebanks;

/// <summary>A sentence of a treebank, with the analysis that is taken to be right.</summary>
/// <param name="Words">Its words, of which there is at least one.</param>
/// <param name="SurfaceTokens">How they were written, or nothing if the file does not say.</param>
/// <param name="HasChunks">Whether the file gave the chunks. If not, they come from the tree, if there is one.</param>
internal sealed record GoldSentence(Word[] Words, SurfaceToken[] SurfaceTokens, bool HasChunks)
{
    public bool HasTree => Words[0].Relation != Word.None;
}
