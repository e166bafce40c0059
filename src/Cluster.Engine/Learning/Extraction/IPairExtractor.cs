namespace Cluster.Engine.Learning.Extraction;

/// <summary>
/// Finds one kind of phrase pair in a corpus, and adds what it finds to some <see cref="OccurrenceBuckets"/>. One
/// thread owns it.
/// </summary>
internal interface IPairExtractor
{
    /// <summary>Finds the pairs of the corpus's sentence pair at this index.</summary>
    void Extract(int sentence);
}
