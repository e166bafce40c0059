using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Search.Forests;
using Cluster.Engine.Systems.Patterns.Notation;

namespace Cluster.Engine.Systems.Patterns;

/// <summary>Generates the forms of a target head that could translate a source token, for the language model to choose from.</summary>
internal sealed class TargetForms(PatternSystem system, RuleStore rules, ForestBuilder builder)
{
    private const int MostFromVocabulary = 16;

    // What a form costs if nothing but its spelling speaks for it.
    private const float Unattested = 0.3f;

    private readonly WordForms _source = new(system.SourceSide.Language);
    private readonly WordForms _target = new(system.TargetSide.Language);
    private readonly Dictionary<(string Lemma, bool Verb), string[]> _known = [];

    public bool IsHead(Category phrase, string lemma, bool verb) =>
        (phrase.Lemma is not null && WordForms.Same(phrase.Lemma, lemma))
        || (
            phrase.Head is not null
            && (_target.IsForm(phrase.Head, lemma, verb) || Known(lemma, verb).Contains(phrase.Head))
        );

    /// <summary>Makes the node of the forms. The user's own, with the <paramref name="features"/> that are wanted, rule out guesses.</summary>
    public int Add(SourceWords sentence, int token, string lemma, bool verb, ulong features = 0)
    {
        string[] listed =
            features == 0
                ? []
                :
                [
                    .. system
                        .Written.Lexicon.Select(entry => entry.Target)
                        .Where(side =>
                            side.Symbol.Features.Plus == features
                            && IsHead(new Category("", side.Elements[0].Text, side.Symbol.Head, 0), lemma, verb)
                        )
                        .Select(side => side.Elements[0].Text),
                ];
        string[] likely = listed.Length > 0 ? listed : [.. Likely(sentence, token, lemma, verb)];
        return builder.Add(
            token,
            token + 1,
            [
                .. likely
                    .Concat(listed.Length > 0 ? [] : Known(lemma, verb).Append(lemma))
                    .Distinct()
                    .Select(form => new Use(
                        rules.Word(
                            verb ? "V" : "form",
                            system.TargetSide.Tokenize(form) is [_, ..] words ? words : [form]
                        ),
                        [token],
                        likely.Contains(form) ? 0 : -Unattested
                    )),
            ]
        );
    }

    /// <summary>The forms that the corpus gives for this very token, and those with its person, number and tense.</summary>
    private IEnumerable<string> Likely(SourceWords sentence, int token, string lemma, bool verb)
    {
        int[] source = [system.Source.Find(sentence.Tokens[token])];
        InducedRule[] induced = rules.Induced(PhraseHash.Of(source), source);
        IEnumerable<string> forms = induced
            .SelectMany((_, index) => rules.Open(induced, index).Outputs[0].Words)
            .Select(word => system.Target[word].ToString())
            .Where(word => IsHead(new Category("", word, null, 0), lemma, verb));
        if (
            verb
            && _target.Irregular(lemma) is [_, ..] irregular
            && _source.Places(sentence.Tokens[token]).ToArray() is [_, ..] places
        )
        {
            return places.Select(place => irregular[place]);
        }

        return sentence.WordAt(token) is { } word && system.TargetAnalyser is { } analyser
            ? forms.Append(analyser.Inflect(lemma, verb ? "VERB" : word.Tag, word.Features))
            : forms;
    }

    /// <summary>The forms that the inflector makes, and the commonest words that are spelt like forms.</summary>
    private string[] Known(string lemma, bool verb)
    {
        if (!_known.TryGetValue((lemma, verb), out string[]? forms))
        {
            string start = lemma[..Math.Min(2, lemma.Length)];
            IEnumerable<string> spelt = Enumerable
                .Range(0, system.Target.Count)
                .Where(word => system.Target[word].StartsWith(start))
                .Select(word => system.Target[word].ToString())
                .Where(word => _target.IsForm(word, lemma, verb))
                .Take(MostFromVocabulary);
            _known[(lemma, verb)] = forms = [
                .. spelt
                    .Concat(verb ? _target.Irregular(lemma) : [])
                    .Concat(system.TargetAnalyser is { } analyser ? Paradigm(analyser, lemma, verb) : [])
                    .Distinct(),
            ];
        }

        return forms;
    }

    private static IEnumerable<string> Paradigm(Analyser analyser, string lemma, bool verb) =>
        ((string[])["Sing", "Plur"]).SelectMany(number =>
            verb
                ? Enumerable
                    .Range(1, 3)
                    .Select(person =>
                        analyser.Inflect(
                            lemma,
                            "VERB",
                            $"Mood=Ind|Number={number}|Person={person}|Tense=Pres|VerbForm=Fin"
                        )
                    )
                    .Append(analyser.Inflect(lemma, "VERB", $"Number={number}|Tense=Past|VerbForm=Part"))
                : [analyser.Inflect(lemma, "NOUN", $"Number={number}")]
        );
}
