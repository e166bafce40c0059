using System.Runtime.InteropServices;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Learning.Extraction;

/// <summary>
/// Turns one bucket of counted phrase pairs into entries of a table. It reads each pair's words and links back from the
/// corpus, and gives it the <see cref="PhraseTableTrainer.Scores"/> and its reordering scores. One thread owns it.
/// </summary>
/// <param name="corpus">Where the pairs were found.</param>
/// <param name="smoothing">The corpus's discounts and priors.</param>
/// <param name="words">The corpus's word translations.</param>
/// <param name="gaps">Whether a <see cref="GapExtractor"/> found the pairs.</param>
internal sealed class BucketScorer(AlignedCorpus corpus, PhraseSmoothing smoothing, WordTranslations words, bool gaps)
{
    // The current pair, with its links counted from its corner.
    private readonly List<int> _source = [];
    private readonly List<int> _target = [];
    private readonly List<WordLink> _links = [];

    /// <summary>Adds an entry to the batch for each source phrase of a bucket.</summary>
    public void Score(ReadOnlySpan<PhrasePair> bucket, PhraseBatch batch)
    {
        while (!bucket.IsEmpty)
        {
            PhraseTotals ofSource = TotalsOfFirstSource(bucket);
            foreach (ref readonly PhrasePair pair in bucket[..ofSource.Pairs])
            {
                AddTranslation(pair, ofSource, batch);
            }

            batch.EndSource(CollectionsMarshal.AsSpan(_source));
            bucket = bucket[ofSource.Pairs..];
        }
    }

    /// <summary>Sums the run of pairs that have the same source as the first.</summary>
    private PhraseTotals TotalsOfFirstSource(ReadOnlySpan<PhrasePair> pairs)
    {
        ulong sourceHash = pairs[0].Example.SourceHash;
        PhraseTotals totals = default;
        for (int i = 0; i < pairs.Length && pairs[i].Example.SourceHash == sourceHash; i++)
        {
            totals = totals.WithPair(pairs[i].Count, smoothing.Discount(pairs[i].Count));
        }

        return totals;
    }

    private void AddTranslation(in PhrasePair pair, in PhraseTotals ofSource, PhraseBatch batch)
    {
        if (gaps)
        {
            GapExtractor.Read(corpus, pair.Example, _source, _target, _links);
        }
        else
        {
            ReadPlainPair(pair.Example);
        }

        ReadOnlySpan<int> target = CollectionsMarshal.AsSpan(_target);
        ReadOnlySpan<WordLink> links = CollectionsMarshal.AsSpan(_links);
        LexicalWeights lexical = words.LexicalWeightsOf(CollectionsMarshal.AsSpan(_source), target, links);
        float phraseInverse = smoothing.LogProb(pair.Count, given: pair.OfTarget, predicted: ofSource);
        float phraseDirect = smoothing.LogProb(pair.Count, given: ofSource, predicted: pair.OfTarget);
        ReadOnlySpan<float> scores = [phraseInverse, lexical.Inverse, phraseDirect, lexical.Direct];
        batch.Add(target, scores, smoothing.Reordering(pair), links);
    }

    private void ReadPlainPair(in PhraseOccurrence occurrence)
    {
        _source.Clear();
        _source.AddRange(corpus.Source[occurrence.Sentence].Slice(occurrence.SourceStart, occurrence.SourceLength));
        _target.Clear();
        _target.AddRange(corpus.Target[occurrence.Sentence].Slice(occurrence.TargetStart, occurrence.TargetLength));
        _links.Clear();
        foreach (WordLink link in corpus.Links[occurrence.Sentence])
        {
            if (occurrence.CoversSource(link.Source))
            {
                _links.Add(new WordLink(link.Source - occurrence.SourceStart, link.Target - occurrence.TargetStart));
            }
        }
    }
}
