using Cluster.Engine.Learning.Corpora;

namespace Cluster.Engine.Learning.Extraction;

/// <summary>Sentence pairs with their word links, from which systems learn their phrases, rules and tables.</summary>
/// <param name="Source">The source side.</param>
/// <param name="Target">The target side.</param>
/// <param name="Links">Each pair's links, in order of source and target.</param>
/// <param name="ExcludedWord">A word that no phrase may contain, on either side, such as the placeholder.</param>
internal sealed record AlignedCorpus(EncodedText Source, EncodedText Target, LinkTable Links, string ExcludedWord)
{
    /// <summary>The number of sentence pairs.</summary>
    public int Count => Links.Count;
}
