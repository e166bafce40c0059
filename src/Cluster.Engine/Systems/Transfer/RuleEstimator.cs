using System.Runtime.InteropServices;
using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Work;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// Extracts the transfer rules of a parsed corpus, estimates their <see cref="RuleScores"/> and writes their table.
/// <para>
/// Occurrences are put in buckets by the hash of their source predicates, so that threads can score the buckets apart.
/// The probabilities are discounted relative frequencies of predicates, which lets all the inflections of a rule share
/// their counts. A rule is stored once for each way in which its target was spelt, and under two kinds of key: its
/// source predicates, and the source forms that it was seen with, which tell more about the target's forms.
/// </para>
/// </summary>
/// <param name="pairs">The corpus.</param>
/// <param name="names">The vocabulary of the rules.</param>
/// <param name="predicateLinks">How often single predicates are linked, for the lexical weights.</param>
/// <param name="filterCategories">Whether to keep only the rules whose two sides have the same category.</param>
internal sealed class RuleEstimator(
    ParsedPair[] pairs,
    VocabularyBuilder names,
    WordTranslations predicateLinks,
    bool filterCategories
)
{
    private const int MostRulesPerKey = 20;

    /// <summary>
    /// Only this many of a source snippet's commonest translations are scored, for the table to choose among.
    /// </summary>
    private const int MostTranslationsScored = 2 * MostRulesPerKey;

    private const int PairsPerShare = 256;
    private const int BucketBits = 8;

    /// <summary>Subtracted from every count, so that rare rules are trusted less.</summary>
    private const float Discount = 0.7f;

    /// <summary>
    /// Divides the probability of a form that is found by predicates alone, so that exact source forms win.
    /// </summary>
    private const float InexactFormPenalty = 4;

    /// <summary>
    /// The weights of the <see cref="RuleScores"/> by which the table keeps its best rules. Forms count most.
    /// </summary>
    private static readonly float[] PruningWeights = [0.3f, 0.2f, 0, 0.2f, 1, 0];

    private readonly RuleEncoder _encoder = new(pairs, names, predicateLinks);
    private readonly Dictionary<ulong, int> _countOfTargetPredicates = [];

    /// <summary>
    /// Writes the table. The writer needs a language model, but its estimates mean nothing here and go unused.
    /// </summary>
    public void Write(string path, NgramTrie languageModel, WorkContext work)
    {
        List<RuleOccurrence>[] buckets = CountIntoBuckets(Extract(work));
        var pruning = new PhrasePruning(MostRulesPerKey, PruningWeights, 0, 0);
        var byPredicates = new PhraseBatch[buckets.Length];
        var byForms = new List<StoredRule>[buckets.Length];
        work.For(buckets.Length, bucket =>
        {
            byPredicates[bucket] = new PhraseBatch(languageModel, pruning);
            byForms[bucket] = [];
            foreach (
                IGrouping<ulong, RuleOccurrence> source in buckets[bucket].GroupBy(found => found.SourcePredicates)
            )
            {
                ScoreSource([.. source], byPredicates[bucket], byForms[bucket]);
            }
        });

        using var writer = new PhraseTableWriter(path, ScoreLayout.Compact(RuleScores.Count));
        foreach (PhraseBatch batch in byPredicates)
        {
            writer.Add(batch);
        }

        // One form can be read as several predicates, so the rules for a form may come from several buckets.
        var remaining = new PhraseBatch(languageModel, pruning);
        AddByKey(byForms.SelectMany(rules => rules).Concat(DefaultFunctions.Learn(pairs, names)), remaining);
        writer.Add(remaining);
        writer.Finish();
    }

    /// <summary>
    /// A name or a number with no link is a mistake of the alignment or the corpus, which a rule would repeat.
    /// </summary>
    private static bool DropsNameOrNumber(AlignedStructures pair, SnippetPair rule) =>
        Array.Exists(rule.Source, unit =>
            pair.TargetsOf[unit].Length == 0 && pair.Source[unit].Word.Tag is "PROPN" or "NUM"
        );

    private static void AddByKey(IEnumerable<StoredRule> rules, PhraseBatch batch)
    {
        foreach (IGrouping<ulong, StoredRule> sameKey in rules.GroupBy(rule => PhraseHash.Of(rule.Key)))
        {
            foreach (StoredRule rule in sameKey)
            {
                batch.Add(rule.Numbers, rule.Scores, default, []);
            }

            batch.EndSource(sameKey.First().Key);
        }
    }

    private static float Discounted(int count, int total) => (count - Discount) / total;

    private static float[] WithFormScore(float[] scores, float probability)
    {
        float[] copy = [.. scores];
        copy[RuleScores.Form] = MathF.Log(probability);
        return copy;
    }

    /// <summary>
    /// Extracts shares of the corpus on all threads, and returns the occurrences in the corpus's order.
    /// </summary>
    private IEnumerable<RuleOccurrence> Extract(WorkContext work)
    {
        var shares = new List<RuleOccurrence>[(pairs.Length + PairsPerShare - 1) / PairsPerShare];
        work.For(shares.Length, share =>
        {
            int first = share * PairsPerShare;
            shares[share] = ExtractShare(first, Math.Min(first + PairsPerShare, pairs.Length));
            work.Progress(new WorkProgress("Extracting transfer rules", share + 1, shares.Length, "shares"));
        });
        return shares.SelectMany(share => share);
    }

    private List<RuleOccurrence> ExtractShare(int first, int end)
    {
        List<RuleOccurrence> found = [];
        for (int index = first; index < end; index++)
        {
            ParsedPair pair = pairs[index];
            foreach (SnippetPair rule in new RuleExtractor(pair.Structures, filterCategories).Extract())
            {
                if (!DropsNameOrNumber(pair.Structures, rule))
                {
                    found.Add(new RuleOccurrence(index, pair, rule));
                }
            }
        }

        return found;
    }

    /// <summary>Sorts occurrences into buckets by their sources, and counts their targets on the way.</summary>
    private List<RuleOccurrence>[] CountIntoBuckets(IEnumerable<RuleOccurrence> occurrences)
    {
        List<RuleOccurrence>[] buckets =
        [
            .. Enumerable.Range(0, 1 << BucketBits).Select(_ => new List<RuleOccurrence>()),
        ];
        foreach (RuleOccurrence found in occurrences)
        {
            buckets[found.SourcePredicates >> (64 - BucketBits)].Add(found);
            CollectionsMarshal.GetValueRefOrAddDefault(_countOfTargetPredicates, found.TargetPredicates, out _)++;
        }

        return buckets;
    }

    /// <summary>Scores the rules of one source snippet, given all the occurrences that have its predicates.</summary>
    private void ScoreSource(RuleOccurrence[] all, PhraseBatch byPredicates, List<StoredRule> byForms)
    {
        // A snippet of several units that was seen only once is stored only under the forms that it had.
        bool isStoredByPredicates = all.Length > 1 || all[0].HasOneSourceUnit;
        Dictionary<ulong, int> countOfSourceForms = all.CountBy(found => found.SourceForms).ToDictionary();
        IEnumerable<IGrouping<ulong, RuleOccurrence>> translations = all.GroupBy(found => found.TargetPredicates)
            .OrderByDescending(translation => translation.Count())
            .Take(MostTranslationsScored);
        foreach (IGrouping<ulong, RuleOccurrence> translation in translations)
        {
            foreach (IGrouping<ulong, RuleOccurrence> spelling in translation.GroupBy(found => found.TargetForms))
            {
                RuleEncoder.Result rule = _encoder.Encode(spelling);
                float[] scores = ScorePredicates(rule, translation.Count(), all.Length, translation.Key);
                if (isStoredByPredicates)
                {
                    float probability = Discounted(spelling.Count(), all.Length) / InexactFormPenalty;
                    byPredicates.Add(rule.Numbers, WithFormScore(scores, probability), default, []);
                }

                AddByForms(spelling, rule.Numbers, scores, countOfSourceForms, byForms);
            }
        }

        if (isStoredByPredicates)
        {
            byPredicates.EndSource(pairs[all[0].PairIndex].KeyByPredicates(all[0].SourceUnits()));
        }
    }

    /// <summary>Adds one spelling of a rule under each of the source forms that it was seen with.</summary>
    private void AddByForms(
        IEnumerable<RuleOccurrence> spelling,
        int[] numbers,
        float[] scores,
        Dictionary<ulong, int> countOfSourceForms,
        List<StoredRule> byForms
    )
    {
        foreach (IGrouping<ulong, RuleOccurrence> sameForms in spelling.GroupBy(found => found.SourceForms))
        {
            RuleOccurrence example = sameForms.First();
            int[] key = pairs[example.PairIndex].KeyByForms(example.SourceUnits());
            float probability = Discounted(sameForms.Count(), countOfSourceForms[sameForms.Key]);
            byForms.Add(new StoredRule(key, numbers, WithFormScore(scores, probability)));
        }
    }

    /// <summary>
    /// All the scores of a rule but that of its form, given how often its predicates and its source were seen.
    /// </summary>
    private float[] ScorePredicates(RuleEncoder.Result rule, int count, int sourceCount, ulong targetPredicates)
    {
        float[] scores = new float[RuleScores.Count];
        scores[RuleScores.Inverse] = MathF.Log(Discounted(count, _countOfTargetPredicates[targetPredicates]));
        scores[RuleScores.LexicalInverse] = rule.LexicalInverse;
        scores[RuleScores.Direct] = MathF.Log(Discounted(count, sourceCount));
        scores[RuleScores.LexicalDirect] = rule.LexicalDirect;
        scores[RuleScores.Singleton] = count == 1 ? 1 : 0;
        return scores;
    }
}
