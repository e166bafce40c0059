using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Search.Forests;
using Cluster.Engine.Systems.Patterns.Notation;

namespace Cluster.Engine.Systems.Patterns;

/// <summary>
/// Inflects the target words that patterns give as base forms. When <c>leave = quitter</c> matches "leaves", it offers
/// every form of "quitter" that it can find, and the language model chooses among them. Forms come from the user's
/// one-word patterns, the corpus's translations, the target vocabulary and the target analyser. One thread owns it.
/// </summary>
internal sealed class TargetForms(PatternSystem system, RuleStore rules, ForestBuilder builder)
{
    // The vocabulary is searched for this many forms of a lemma, among the words that start with its first letters.
    private const int MostFromVocabulary = 16;
    private const int SharedPrefixLength = 2;

    // What a form costs if nothing but its spelling speaks for it.
    private const float UnlikelyFormCost = 0.3f;

    private readonly WordForms _sourceSpelling = new(system.SourceSide.Language);
    private readonly WordForms _targetSpelling = new(system.TargetSide.Language);
    private readonly Dictionary<Lexeme, string[]> _knownForms = [];
    private readonly Dictionary<NodeKey, int> _nodesOfSentence = [];
    private SourceWords _sentence = null!;

    public void StartSentence(SourceWords sentence)
    {
        _sentence = sentence;
        _nodesOfSentence.Clear();
    }

    /// <summary>Whether the head of a target phrase is a form of a lemma.</summary>
    public bool HasHead(Category phrase, string lemma, bool isVerb) =>
        IsFormOf(new Lexeme(lemma, isVerb), phrase.Head, phrase.Lemma);

    /// <summary>The node of the forest that translates the token at a position by the forms of a lemma.</summary>
    /// <param name="position">The source token's position.</param>
    /// <param name="lemma">The target word's base form.</param>
    /// <param name="isVerb">Whether it is inflected as a verb.</param>
    /// <param name="features">If the user has listed forms with exactly these features, no others are offered.</param>
    public int NodeOf(int position, string lemma, bool isVerb, ulong features = 0)
    {
        var key = new NodeKey(position, new Lexeme(lemma, isVerb), features);
        if (!_nodesOfSentence.TryGetValue(key, out int node))
        {
            node = AddNode(position, key.Lexeme, features);
            _nodesOfSentence[key] = node;
        }

        return node;
    }

    /// <summary>A noun's two numbers, or a verb's present tense and past participles.</summary>
    private static IEnumerable<string> Paradigm(Analyser analyser, Lexeme lexeme)
    {
        string[] numbers = ["Sing", "Plur"];
        foreach (string number in numbers)
        {
            if (!lexeme.IsVerb)
            {
                yield return analyser.Inflect(lexeme.Lemma, "NOUN", $"Number={number}");
                continue;
            }

            for (int person = 1; person <= 3; person++)
            {
                string present = $"Mood=Ind|Number={number}|Person={person}|Tense=Pres|VerbForm=Fin";
                yield return analyser.Inflect(lexeme.Lemma, "VERB", present);
            }

            yield return analyser.Inflect(lexeme.Lemma, "VERB", $"Number={number}|Tense=Past|VerbForm=Part");
        }
    }

    /// <summary>Whether a word is a form of a lexeme, by the lemma that a pattern states for it or by itself.</summary>
    private bool IsFormOf(Lexeme lexeme, string? word, string? statedLemma = null)
    {
        if (statedLemma is not null && WordForms.Same(statedLemma, lexeme.Lemma))
        {
            return true;
        }

        return word is not null
            && (_targetSpelling.IsForm(word, lexeme.Lemma, lexeme.IsVerb) || KnownForms(lexeme).Contains(word));
    }

    private int AddNode(int position, Lexeme lexeme, ulong features)
    {
        string[] likely = ListedForms(lexeme, features);
        string[] unlikely = [];
        if (likely.Length == 0)
        {
            likely = LikelyForms(position, lexeme);
            unlikely = [.. KnownForms(lexeme), lexeme.Lemma];
        }

        List<RuleUse> uses = [];
        foreach (string form in likely.Union(unlikely))
        {
            string[] tokens = system.TargetSide.Tokenize(form);
            Rule rule = rules.Word(label: lexeme.IsVerb ? "V" : "form", tokens.Length > 0 ? tokens : [form]);
            uses.Add(new RuleUse(rule, [position], likely.Contains(form) ? 0 : -UnlikelyFormCost));
        }

        return builder.Add(position, position + 1, uses);
    }

    /// <summary>The forms to which the user's one-word patterns give exactly these features.</summary>
    private string[] ListedForms(Lexeme lexeme, ulong features)
    {
        if (features == 0)
        {
            return [];
        }

        List<string> forms = [];
        foreach (Pattern pattern in system.Written.Lexicon)
        {
            Element symbol = pattern.Target.Symbol;
            string word = pattern.Target.Elements[0].Text;
            if (symbol.Features.Plus == features && IsFormOf(lexeme, word, statedLemma: symbol.Head))
            {
                forms.Add(word);
            }
        }

        return [.. forms];
    }

    /// <summary>
    /// The forms with the source token's person, number and tense, and those that the corpus gives for it.
    /// </summary>
    private string[] LikelyForms(int position, Lexeme lexeme)
    {
        string token = _sentence.Tokens[position];
        int[] source = [system.Source.Find(token)];
        InducedRule[] translations = rules.Induced(PhraseHash.Of(source), source);
        if (
            lexeme.IsVerb
            && _targetSpelling.IrregularParadigm(lexeme.Lemma) is [_, ..] paradigm
            && _sourceSpelling.CellsOf(token) is [_, ..] cells
        )
        {
            return Array.ConvertAll(cells, cell => paradigm[cell]);
        }

        List<string> forms = [.. WordsOf(translations).Where(word => IsFormOf(lexeme, word))];
        if (_sentence.WordAt(position) is { } analysed && system.TargetAnalyser is { } analyser)
        {
            forms.Add(analyser.Inflect(lexeme.Lemma, lexeme.IsVerb ? "VERB" : analysed.Tag, analysed.Features));
        }

        return [.. forms];
    }

    /// <summary>The target words of induced patterns that have no gaps.</summary>
    private IEnumerable<string> WordsOf(InducedRule[] translations)
    {
        for (int index = 0; index < translations.Length; index++)
        {
            foreach (int word in rules.Unpack(translations, index).Outputs[0].Words)
            {
                yield return system.Target[word].ToString();
            }
        }
    }

    /// <summary>All the forms of a lexeme that can be found, whatever the source token is.</summary>
    private string[] KnownForms(Lexeme lexeme)
    {
        if (_knownForms.TryGetValue(lexeme, out string[]? known))
        {
            return known;
        }

        List<string> forms = FormsInVocabulary(lexeme);
        if (lexeme.IsVerb)
        {
            forms.AddRange(_targetSpelling.IrregularParadigm(lexeme.Lemma));
        }

        if (system.TargetAnalyser is { } analyser)
        {
            forms.AddRange(Paradigm(analyser, lexeme));
        }

        known = [.. forms.Distinct()];
        _knownForms[lexeme] = known;
        return known;
    }

    /// <summary>The commonest words that are spelt like forms of a lexeme. Frequent words have small ids.</summary>
    private List<string> FormsInVocabulary(Lexeme lexeme)
    {
        string prefix = lexeme.Lemma[..Math.Min(SharedPrefixLength, lexeme.Lemma.Length)];
        List<string> forms = [];
        for (int id = 0; id < system.Target.Count && forms.Count < MostFromVocabulary; id++)
        {
            if (!system.Target[id].StartsWith(prefix))
            {
                continue;
            }

            string word = system.Target[id].ToString();
            if (_targetSpelling.IsForm(word, lexeme.Lemma, lexeme.IsVerb))
            {
                forms.Add(word);
            }
        }

        return forms;
    }

    /// <summary>A target word apart from its inflection.</summary>
    private readonly record struct Lexeme(string Lemma, bool IsVerb);

    private readonly record struct NodeKey(int Position, Lexeme Lexeme, ulong Features);
}
