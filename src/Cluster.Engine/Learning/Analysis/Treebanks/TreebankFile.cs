namespace Cluster.Engine.Learning.Analysis.Treebanks;

/// <summary>One file of a <see cref="Treebank"/>.</summary>
/// <param name="Sentences">Its sentences, of which there is at least one.</param>
/// <param name="IsConll2000">Whether it is in the CoNLL-2000 format. If not, it is CoNLL-U.</param>
/// <param name="Hash">
/// A hash of the lines of its sentences, by which an interrupted training run knows that the file is unchanged.
/// </param>
internal sealed record TreebankFile(GoldSentence[] Sentences, bool IsConll2000, byte[] Hash)
{
    public IEnumerable<Word> Words => Sentences.SelectMany(sentence => sentence.Words);
}
