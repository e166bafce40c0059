using System.Runtime.InteropServices;
using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;
using Cluster.Engine.Work;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>A sentence pair as rule counting needs it: its structures, the ids of their predicates and forms, and the target's tokens.</summary>
internal sealed record ParsedPair(
    AlignedStructures Structures,
    int[] SourcePredicates,
    int[] SourceForms,
    int[] TargetPredicates,
    int[] TargetTokens
);

/// <summary>
/// Counts transfer rules by sorting hashes of their occurrences, and writes them. A rule's probabilities are those of its predicates.
/// It is stored under them, and also under the source forms with which it was seen, which tell more about its own forms.
/// </summary>
internal sealed class RuleCounts(
    ParsedPair[] pairs,
    VocabularyBuilder names,
    WordTranslations words,
    bool filterCategories
)
{
    private const int MostRules = 20;
    private const int PairsPerShare = 256;
    private const float Discount = 0.7f;

    private readonly Dictionary<ulong, int> _targetTotals = [];

    public void Write(string path, NgramTrie languageModel, WorkContext work)
    {
        var shares = new List<Occurrence>[(pairs.Length + PairsPerShare - 1) / PairsPerShare];
        work.For(shares.Length, share =>
        {
            shares[share] =
            [
                .. Enumerable
                    .Range(share * PairsPerShare, Math.Min(PairsPerShare, pairs.Length - (share * PairsPerShare)))
                    .SelectMany(pair =>
                        pairs[pair]
                            .Structures.Rules(filterCategories)
                            .Where(rule => !DropsAName(pairs[pair].Structures, rule))
                            .Select(rule => Describe(pair, rule))
                    ),
            ];
            work.Progress(new WorkProgress("Extracting transfer rules", share + 1, shares.Length, "shares"));
        });
        List<Occurrence>[] buckets = [.. Enumerable.Range(0, 256).Select(_ => new List<Occurrence>())];
        foreach (Occurrence found in shares.SelectMany(share => share))
        {
            buckets[found.Source >> 56].Add(found);
            CollectionsMarshal.GetValueRefOrAddDefault(_targetTotals, found.Target, out _)++;
        }

        // The table's own pruning keeps the likeliest forms. Its language model estimate means nothing here.
        PhraseBatch NewBatch() => new(languageModel, new PhrasePruning(MostRules, [0.3f, 0.2f, 0, 0.2f, 1, 0], 0, 0));
        PhraseBatch[] batches = [.. buckets.Select(_ => NewBatch())];
        var byForms = new List<(int[] Key, int[] Numbers, float[] Scores)>[buckets.Length];
        work.For(buckets.Length, bucket =>
        {
            byForms[bucket] = [];
            foreach (IGrouping<ulong, Occurrence> source in buckets[bucket].GroupBy(found => found.Source))
            {
                Score([.. source], batches[bucket], byForms[bucket]);
            }
        });
        using var writer = new PhraseTableWriter(path, ScoreLayout.Compact(TransferRule.ScoreCount));
        Array.ForEach(batches, writer.Add);

        // One form can be read as several predicates, so these are grouped again.
        PhraseBatch rest = NewBatch();
        foreach (
            var form in byForms
                .SelectMany(entries => entries)
                .Concat(Functions())
                .GroupBy(entry => PhraseHash.Of(entry.Key))
        )
        {
            form.ToList().ForEach(entry => rest.Add(entry.Numbers, entry.Scores, default, []));
            rest.EndSource(form.First().Key);
        }

        writer.Add(rest);
        writer.Finish();
    }

    /// <summary>A name or a number with no link is a mistake of the alignment or of the corpus, which a rule would repeat.</summary>
    private static bool DropsAName(AlignedStructures pair, Extracted rule) =>
        Array.Exists(rule.Source, unit =>
            pair.TargetsOf[unit].Length == 0 && pair.Source[unit].Word.Tag is "PROPN" or "NUM"
        );

    private static ulong Pack(int[] units) => units.Aggregate(0UL, (bits, unit) => (bits << 8) | (uint)(unit + 1));

    private static int[] Unpack(ulong bits) => bits == 0 ? [] : [.. Unpack(bits >> 8), (int)(bits & 255) - 1];

    private Occurrence Describe(int index, Extracted rule)
    {
        ParsedPair pair = pairs[index];
        (ulong target, ulong spelling) = (PhraseHash.Empty, PhraseHash.Empty);
        foreach (int unit in rule.Target)
        {
            target = PhraseHash.Extend(target, pair.TargetPredicates[unit]);
            spelling = PhraseHash.Extend(
                spelling,
                (int)
                    PhraseHash.Of(
                        pair.TargetTokens.AsSpan(
                            pair.Structures.Target[unit].Word.Start..pair.Structures.Target[unit].Word.End
                        )
                    )
            );
        }

        return new Occurrence(
            PhraseHash.Of(Key(TransferRule.ByPredicates, pair, rule.Source)),
            PhraseHash.Of(Key(TransferRule.ByForms, pair, rule.Source)),
            target,
            spelling,
            index,
            Pack(rule.Source),
            Pack(rule.Target)
        );
    }

    private static int[] Key(int kind, ParsedPair pair, int[] snippet) =>
        TransferRule.Key(
            kind,
            pair.Structures.Source,
            snippet,
            kind == TransferRule.ByForms ? pair.SourceForms : pair.SourcePredicates
        );

    private void Score(Occurrence[] all, PhraseBatch batch, List<(int[], int[], float[])> byForms)
    {
        Dictionary<ulong, int> formTotals = all.CountBy(found => found.Forms).ToDictionary();
        foreach (
            IGrouping<ulong, Occurrence> rule in all.GroupBy(found => found.Target)
                .OrderByDescending(rule => rule.Count())
                .Take(2 * MostRules)
        )
        {
            int count = rule.Count();
            foreach (IGrouping<ulong, Occurrence> spelt in rule.GroupBy(found => found.Spelling))
            {
                (int[] numbers, float inverse, float direct) = Encode([.. spelt.Take(9)]);
                float[] Scores(float form) =>
                    [
                        MathF.Log((count - Discount) / _targetTotals[rule.Key]),
                        inverse,
                        MathF.Log((count - Discount) / all.Length),
                        direct,
                        MathF.Log(form),
                        count == 1 ? 1 : 0,
                    ];

                // A snippet that was seen once is known only in that form.
                if (all.Length > 1 || spelt.First().SourceUnits < 256)
                {
                    batch.Add(numbers, Scores((spelt.Count() - Discount) / all.Length / 4), default, []);
                }

                byForms.AddRange(
                    spelt
                        .GroupBy(found => found.Forms)
                        .Select(same =>
                            (
                                Key(TransferRule.ByForms, pairs[same.First().Pair], Unpack(same.First().SourceUnits)),
                                numbers,
                                Scores((same.Count() - Discount) / formTotals[same.Key])
                            )
                        )
                );
            }
        }

        if (all.Length > 1 || all[0].SourceUnits < 256)
        {
            batch.EndSource(Key(TransferRule.ByPredicates, pairs[all[0].Pair], Unpack(all[0].SourceUnits)));
        }
    }

    /// <summary>The first occurrence gives the units and the lexical weights, and all of them vote on the functions of the arguments.</summary>
    private (int[] Numbers, float Inverse, float Direct) Encode(Occurrence[] examples)
    {
        (ParsedPair pair, int[] source, int[] target) = (
            pairs[examples[0].Pair],
            Unpack(examples[0].SourceUnits),
            Unpack(examples[0].TargetUnits)
        );
        WordLink[] links =
        [
            .. target.SelectMany(
                (unit, j) =>
                    pair.Structures.SourcesOf(unit).Select(from => new WordLink(Array.IndexOf(source, from), j))
            ),
        ];
        TargetUnit[] units =
        [
            .. target
                .Select((unit, j) => (Unit: pair.Structures.Target[unit], Id: pair.TargetPredicates[unit], Place: j))
                .Select(next => new TargetUnit(
                    next.Id,
                    names.Find(next.Unit.Function),
                    names.Find(next.Unit.Word.Tag),
                    Array.IndexOf(target, next.Unit.Parent),
                    links.Where(link => link.Target == next.Place).Sum(link => 1 << link.Source),
                    pair.TargetTokens[next.Unit.Word.Start..next.Unit.Word.End]
                )),
        ];
        IEnumerable<(int, int)> arguments = examples
            .SelectMany(found =>
                pairs[found.Pair]
                    .Structures.Arguments(new Extracted(Unpack(found.SourceUnits), Unpack(found.TargetUnits)))
            )
            .GroupBy(argument => argument.From)
            .Select(votes =>
                (names.Find(votes.Key), names.Find(votes.CountBy(vote => vote.To).MaxBy(vote => vote.Value).Key))
            );
        (float inverse, float direct) = words.Weigh(
            Array.ConvertAll(source, unit => pair.SourcePredicates[unit]),
            Array.ConvertAll(target, unit => pair.TargetPredicates[unit]),
            links
        );
        return (TransferRule.Numbers(units, arguments), inverse, direct);
    }

    /// <summary>For each source function and tag, the function that it most often becomes, as a rule of no units and one argument.</summary>
    private IEnumerable<(int[] Key, int[] Numbers, float[] Scores)> Functions() =>
        pairs
            .Select(pair => pair.Structures)
            .SelectMany(pair =>
                pair.Source.Units.Index()
                    .Where(unit => unit.Item.Parent >= 0)
                    .Select(unit =>
                        (
                            From: unit.Item.Function,
                            unit.Item.Word.Tag,
                            To: pair.FunctionOf(unit.Index, pair.TargetsOf[unit.Item.Parent])
                        )
                    )
            )
            .Where(seen => seen.To is not null)
            .CountBy(seen => seen)
            .GroupBy(seen => (seen.Key.From, seen.Key.Tag))
            .Select(votes =>
                (
                    (int[])[TransferRule.ByFunction, names.Find(votes.Key.From), names.Find(votes.Key.Tag)],
                    TransferRule.Numbers(
                        [],
                        [(names.Find(votes.Key.From), names.Find(votes.MaxBy(vote => vote.Value).Key.To))]
                    ),
                    new float[TransferRule.ScoreCount]
                )
            );

    /// <summary>Hashes of a rule's source by predicates and by forms, and likewise of its target; and its units, a byte each.</summary>
    private readonly record struct Occurrence(
        ulong Source,
        ulong Forms,
        ulong Target,
        ulong Spelling,
        int Pair,
        ulong SourceUnits,
        ulong TargetUnits
    );
}
