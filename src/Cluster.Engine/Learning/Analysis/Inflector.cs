using System.Collections.Concurrent;
using Cluster.Engine.Learning.Analysis.Perceptrons;

namespace Cluster.Engine.Learning.Analysis;

/// <summary>
/// Makes a form from a lemma, a tag and features. A treebank shows few of a lemma's forms, so bundles of features that
/// nearly always share a form, such as the persons of the English past, lend each other their words. Thread-safe.
/// </summary>
internal sealed class Inflector(Lexicon lexicon)
{
    private const int MostAlike = 24;
    private const int MostRemembered = 1 << 14;
    private const double Agreement = 0.75;

    private readonly ConcurrentDictionary<(string Tag, string Features), ulong[]> _contexts = new();

    /// <summary>Learns from words in their plain spelling.</summary>
    public static void Learn(
        Lexicon.Builder lexicon,
        IEnumerable<(string Form, string Lemma, string Tag, string Features)> words
    )
    {
        foreach (var tag in words.GroupBy(word => word.Tag))
        {
            // A full form wins over a clitic, which only fits beside certain words.
            var bundles = tag.GroupBy(word => word.Features)
                .OrderByDescending(bundle => bundle.Count())
                .Select(bundle =>
                    (
                        Name: bundle.Key,
                        Forms: bundle
                            .GroupBy(word => word.Lemma.ToLowerInvariant(), word => word.Form.ToLowerInvariant())
                            .ToDictionary(
                                lemma => lemma.Key,
                                lemma => LabelSet.Ranked(lemma).MinBy(form => form.Contains('\'') || form[0] == '-')!
                            )
                    )
                )
                .ToList();
            lexicon.Add(Entry.Paradigm, tag.Key, bundles.Select(bundle => bundle.Name));
            foreach (var bundle in bundles)
            {
                Rewriter.Learn(
                    lexicon,
                    Context(tag.Key, bundle.Name),
                    bundle.Forms.Select(pair => (pair.Key, pair.Value))
                );
                var alike = bundles
                    .Where(other => other.Name != bundle.Name)
                    .Select(other => (other.Name, other.Forms.Count, Share: Shared(bundle.Forms, other.Forms)))
                    .Where(other => other.Share >= Agreement)
                    .OrderByDescending(other => other.Share)
                    .Take(MostAlike)
                    .Prepend((bundle.Name, bundle.Forms.Count, Share: 1))
                    .ToList();

                // The last is the one with most words, whose endings serve for lemmas that none has.
                lexicon.Add(
                    Entry.Alike,
                    $"{tag.Key}\t{bundle.Name}",
                    alike.Append(alike.MaxBy(other => other.Count)).Select(other => other.Name)
                );
            }
        }
    }

    public string Inflect(string lemma, string tag, string features)
    {
        if (!_contexts.TryGetValue((tag, features), out ulong[]? contexts))
        {
            contexts = Array.ConvertAll(lexicon.List(Entry.Alike, $"{tag}\t{Nearest(tag, features)}"), bundle =>
                Context(tag, bundle)
            );
            _ = _contexts.Count < MostRemembered && _contexts.TryAdd((tag, features), contexts);
        }

        string key = lemma.ToLowerInvariant();
        foreach (ulong context in contexts)
        {
            if (Rewriter.Seen(lexicon, context, key) is { IsEmpty: false } rule)
            {
                return Rewriter.Apply(rule, lemma);
            }
        }

        return contexts.Length == 0 || !char.IsLetter(lemma[^1])
            ? lemma
            : Rewriter.Apply(Rewriter.Guess(lexicon, contexts[^1], key), lemma);
    }

    private static ulong Context(string tag, string features) => Features.Hash(Lexicon.Key(Entry.Form, tag), features);

    // Of the lemmas that both have, the share with one form, counted as if one more had disagreed.
    private static double Shared(Dictionary<string, string> one, Dictionary<string, string> other)
    {
        (int both, int same) = (1, 0);
        foreach ((string lemma, string form) in one.Count < other.Count ? one : other)
        {
            if ((one.Count < other.Count ? other : one).TryGetValue(lemma, out string? second))
            {
                (both, same) = (both + 1, same + (form == second ? 1 : 0));
            }
        }

        return same / (double)both;
    }

    // The treebank's bundle that agrees most and adds least, and of equals the commonest. With no features a lemma stays as it is.
    private string? Nearest(string tag, string features)
    {
        string[] wanted = features.Split('|');
        return features is "" or Word.None
            ? Word.None
            : lexicon
                .List(Entry.Paradigm, tag)
                .MaxBy(bundle =>
                    bundle == Word.None
                        ? 0
                        : bundle
                            .Split('|')
                            .Sum(feature =>
                                wanted.Contains(feature) ? 4
                                : wanted.Any(other => other.Split('=')[0] == feature.Split('=')[0]) ? -6
                                : -1
                            )
                );
    }
}
