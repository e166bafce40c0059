using Cluster.Engine.Search.Forests;
using Cluster.Engine.Systems.Patterns.Notation;

namespace Cluster.Engine.Systems.Patterns;

/// <summary>Checks a written pattern's head, link and feature constraints, and works out the phrase that it makes.</summary>
internal sealed class Constraints(PatternSystem system, RuleStore rules, ForestBuilder builder, Func<int, int, int> row)
{
    private readonly TargetForms _target = new(system, rules, builder);
    private readonly Dictionary<(int Token, string Lemma, bool Verb, ulong Features), int> _generated = [];
    private SourceWords _sentence = null!;

    public void Start(SourceWords sentence)
    {
        _sentence = sentence;
        _generated.Clear();
    }

    /// <summary>
    /// What can fill a nonterminal over a span: the phrases that written patterns made of it. Where they made none of that
    /// symbol they have no say, and any translation of the span will do, so a pattern works without a grammar around it.
    /// </summary>
    public List<Phrase> Fillers(Pattern pattern, int place, List<Phrase> cell, int start, int end)
    {
        (Element from, Element to) = (pattern.Source.Elements[place], pattern.Target.Elements[pattern.Links[place]]);
        List<Phrase> typed = pattern.IsLearned
            ? []
            : cell.FindAll(phrase =>
                phrase.Source.Symbol == from.Text || (phrase.Source.Symbol == Pattern.Any && !pattern.IsUnary)
            );
        List<Phrase> fillers =
        [
            .. typed.Select(phrase => Check(phrase, from, to, single: end == start + 1)).OfType<Phrase>(),
        ];
        if (
            (from.Features.Plus | to.Features.Plus) == 0
            && !typed.Exists(phrase => phrase.Source.Symbol != Pattern.Any)
        )
        {
            fillers.AddRange(
                from.Head is not null || to.Head is not null ? Headed(pattern, from, to, start, end)
                : pattern.IsUnary ? []
                : Free(pattern, from, start, end)
            );
        }

        return fillers;
    }

    /// <summary>The phrase and the use that a complete arc makes, or null if its nonterminals disagree.</summary>
    public (Phrase, Use)? Apply(PatternSet.Entry entry, int[] places, Phrase?[] fillers)
    {
        Pattern pattern = entry.Pattern;
        (Side from, Side to) = (pattern.Source, pattern.Target);
        int[] slots = [.. Enumerable.Range(0, places.Length).Where(place => fillers[place] is not null)];
        if (
            !Agree(slots, place => from.Elements[place], place => fillers[place]!.Value.Source)
            || !Agree(slots, place => to.Elements[pattern.Links[place]], place => fillers[place]!.Value.Target)
        )
        {
            return null;
        }

        int headToken = from.Head < 0 ? -1 : fillers[from.Head]?.HeadToken ?? places[from.Head];
        bool inflected =
            from.Head >= 0
            && fillers[from.Head] is null
            && to.Head >= 0
            && to.Elements[to.Head].IsWord
            && !WordForms.Same(from.Elements[from.Head].Text, _sentence.Tokens[headToken]);
        if (inflected)
        {
            places = [.. places];
            places[from.Head] = Generate(headToken, to.Elements[to.Head].Text, from.Symbol.IsVerb, 0);
        }

        Category source = Inherit(from, from.Head < 0 ? null : fillers[from.Head]?.Source);
        Category target = Inherit(
            to,
            to.Head < 0 || to.Elements[to.Head].IsWord ? null : fillers[Array.IndexOf(pattern.Links, to.Head)]?.Target
        );
        float preference = pattern.IsLearned
            ? -pattern.Weight
            : (Preferences.UsersWord * (places.Length - slots.Length))
                - (Preferences.Step * (pattern.Weight + (entry.IsOutranked ? 1 : 0)))
                + slots.Sum(place => fillers[place]!.Value.Preference);
        return (
            new Phrase(source, target, headToken, slots.Any(place => fillers[place]!.Value.IsFitted)),
            new WrittenUse(rules.Written(pattern, inflected), places, preference, pattern, fillers)
        );
    }

    private Category Inherit(Side side, Category? head) =>
        new(
            side.Symbol.Text,
            head?.Head ?? (side.Head >= 0 && side.Elements[side.Head].IsWord ? side.Elements[side.Head].Text : null),
            side.Symbol.Head ?? head?.Lemma,
            side.Symbol.Features.Over((head?.Features ?? 0) & ~system.Written.LocalFeatures)
        );

    private bool Agree(int[] slots, Func<int, Element> element, Func<int, Category> filler) =>
        Array.FindAll(slots, place => element(place).Aggregate is not null) is not [int first, int second]
        || system.Written.Agree(element(first), filler(first).Features, filler(second).Features);

    /// <summary>A wrong source head rules a phrase out. A wrong target head is replaced in a single word, and otherwise only costs.</summary>
    private Phrase? Check(Phrase phrase, Element from, Element to, bool single)
    {
        if (
            !from.Features.Admits(phrase.Source.Features)
            || !to.Features.Admits(phrase.Target.Features)
            || (phrase.Target.Symbol != to.Text && phrase.Target.Symbol != Pattern.Any)
            || (
                from.Head is { } head
                && !(
                    WordForms.Same(phrase.Source.Lemma ?? "", head)
                    || (phrase.HeadToken >= 0 && _sentence.IsForm(phrase.HeadToken, head, from.IsVerb))
                )
            )
        )
        {
            return null;
        }

        phrase = phrase with { Preference = from.Head is null ? 0 : Preferences.HeadConstraint };
        return to.Head is not { } lemma || _target.IsHead(phrase.Target, lemma, to.IsVerb) ? phrase
            : !single || phrase.HeadToken < 0 ? phrase with { Preference = phrase.Preference - Preferences.Violation }
            : phrase with
            {
                Node = Generate(phrase.HeadToken, lemma, to.IsVerb, phrase.Target.Features),
                Target = phrase.Target with { Head = lemma, Lemma = lemma },
                Preference = phrase.Preference + Preferences.UsersWord - Preferences.Step - Preferences.Generated,
            };
    }

    private IEnumerable<Phrase> Free(Pattern pattern, Element from, int start, int end)
    {
        bool any = from.Text == Pattern.Any,
            confirmed = !any && _sentence.Confirms(from.Text, start, end);
        if (
            any
            || confirmed
            || (
                pattern.IsAnchored
                && _sentence.IsPhraselike(start, end)
                && (!from.IsLexical || end == start + 1 || system.SourceSide.Language.IsUnspaced)
            )
        )
        {
            yield return Untyped(
                from,
                row(start, end),
                -1,
                any ? 0
                    : confirmed ? Preferences.Confirmed
                    : Preferences.WildcardWord * (end - start),
                fitted: !pattern.IsLearned
            );
        }
    }

    /// <summary>A span whose head is translated as a form of the target's head, and whose other words are translated freely around it.</summary>
    private IEnumerable<Phrase> Headed(Pattern pattern, Element from, Element to, int start, int end)
    {
        int head = from.IsVerb || from.Text == "PP" ? start : end - 1;
        bool alone = end == start + 1;
        if (
            !(alone || (!from.IsLexical && _sentence.IsPhraselike(start, end)))
            || !(from.Head is null ? pattern.IsAnchored : _sentence.IsForm(head, from.Head, from.IsVerb))
        )
        {
            yield break;
        }

        int rest =
            alone ? 0
            : head == start ? row(start + 1, end)
            : row(start, end - 1);
        int node =
            to.Head is not null ? Generate(head, to.Head, to.IsVerb, 0)
            : pattern.IsUnary ? Forest.None
            : row(head, head + 1);
        if (rest != Forest.None && node != Forest.None)
        {
            var both = new Rule(from.Text, [Output.Of(0), Output.Of(1)], [], 0);
            node = alone ? node : builder.Add(start, end, [new Use(both, head == start ? [node, rest] : [rest, node])]);
            float extent =
                _sentence.Confirms(from.Text, start, end) && !alone
                    ? Preferences.Confirmed
                    : Preferences.WildcardWord * (end - start);
            yield return Untyped(
                from,
                node,
                head,
                Preferences.UsersWord - Preferences.Generated + extent,
                fitted: !alone
            ) with
            {
                Target = new Category(to.Text, to.Head, to.Head, 0),
            };
        }
    }

    private Phrase Untyped(Element from, int node, int head, float preference, bool fitted) =>
        new(
            new Category(from.Text, null, from.Head, 0),
            new Category(from.Text, null, null, 0),
            head,
            fitted && system.Phrases is null
        )
        {
            Node = node,
            Preference = preference,
        };

    private int Generate(int token, string lemma, bool verb, ulong features) =>
        _generated.TryGetValue((token, lemma, verb, features), out int node)
            ? node
            : _generated[(token, lemma, verb, features)] = _target.Add(_sentence, token, lemma, verb, features);
}
