using Cluster.Engine.Corpora;

namespace Cluster.Engine.Lexicons;

/// <summary>Sentence pairs with one or more alignments of each. Pooling several alignments steadies the counts.</summary>
/// <param name="Source">The source side.</param>
/// <param name="Target">The target side.</param>
/// <param name="Alignments">For each alignment and pair, its links in order of source and target.</param>
/// <param name="Excluded">A word that no phrase may contain, on either side.</param>
internal sealed record AlignedCorpus(EncodedText Source, EncodedText Target, IReadOnlyList<WordLink[][]> Alignments, string Excluded)
{
    /// <summary>The number of aligned pairs: each pair once for each alignment.</summary>
    public int Count => Source.Count * Alignments.Count;

    public ReadOnlySpan<int> SourceOf(int aligned) => Source[aligned / Alignments.Count];

    public ReadOnlySpan<int> TargetOf(int aligned) => Target[aligned / Alignments.Count];

    public WordLink[] LinksOf(int aligned) => Alignments[aligned % Alignments.Count][aligned / Alignments.Count];
}
