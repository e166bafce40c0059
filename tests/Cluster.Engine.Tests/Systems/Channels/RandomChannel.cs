using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems;
using Cluster.Engine.Systems.Common;
using Cluster.Engine.Systems.Grammatical;
using Cluster.Engine.Systems.Grammatical.Grammars;
using Cluster.Engine.Tests.Models.LanguageModels;
using Cluster.Engine.Training;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Engine.Tests.Systems.Channels;

/// <summary>A small random grammar, lexicon and language model, and an exhaustive search of them that shares no code with the chart.</summary>
internal sealed class RandomChannel
{
    // Each target word has one tag, apart from the last, which rules name as a terminal.
    private const string Terminal = "t";
    private static readonly Dictionary<string, string> TagOf = new()
    {
        ["a"] = "X",
        ["b"] = "X",
        ["c"] = "Y",
        ["d"] = "Y",
        [Terminal] = Terminal,
    };

    private readonly List<(string Source, string Target, float Probability)> _lexicon = [];
    private readonly List<Rule> _rules;
    private readonly Arpa _languageModel;

    public RandomChannel(SeededRandom random, int order)
    {
        string[] targets = [.. TagOf.Keys];
        string[] symbols = ["S", "P", "Q", "X", "Y"];
        _languageModel = Arpa.Random(random, targets, order, ngramsPerOrder: 15);
        foreach ((int index, string source) in ((string[])["s0", "s1", "s2", "s3", "s4", "s0 s1", "s2 s2"]).Index())
        {
            string[] translations = [.. new[] { targets[index % 5], targets[random.Next(5)] }.Distinct()];
            _lexicon.AddRange(translations.Select(target => (source, target, (1 + random.Next(100)) / 100f)));
        }

        _rules = [new("S", [symbols[3 + random.Next(2)], "P"], true), new("P", ["X"], true), new("Q", ["Y"], true)];
        for (int i = 0; i < 6; i++)
        {
            List<string> body = [.. Enumerable.Range(0, 1 + random.Next(3)).Select(_ => symbols[random.Next(5)])];
            if (body.Count == 2 && random.Next(3) == 0)
            {
                body.Insert(random.Next(3), Terminal);
            }

            _rules.Add(new Rule(symbols[random.Next(3)], [.. body], random.Next(4) > 0));
        }

        // In the order of ChannelFeatures. The weight of a skip's log probability is small, so that skipping competes.
        Weights =
        [
            .. Enumerable
                .Range(0, 14)
                .Select(k =>
                    k switch
                    {
                        3 => -100,
                        6 => 0.02f,
                        13 => random.Next(100) / 100f,
                        _ => (random.Next(120) - 20) / 100f,
                    }
                ),
        ];
    }

    public float[] Weights { get; }

    public static string[] Sentence(SeededRandom random, int length) =>
        [.. Enumerable.Range(0, length).Select(_ => $"s{random.Next(5)}")];

    public Translator Train(TempFolder folder, int mostSkipped)
    {
        string grammar = folder.Write(
            "grammar",
            _rules.Select(rule =>
                $"{rule.Head} -> {(rule.Mirrored ? "" : "[")}{string.Join(' ', rule.Body)}{(rule.Mirrored ? "" : "]")}"
            )
        );
        var job = new TrainingJob("xx", "yy", Bitext.None)
        {
            Tokenized = true,
            Systems = ["itg", "grammatical"],
            Options = OptionValues
                .None.With(
                    SharedOptions.Lexicon,
                    [
                        .. _lexicon.Select(entry => new LexiconLine(
                            entry.Source,
                            entry.Target,
                            entry.Target == Terminal ? "T" : TagOf[entry.Target],
                            entry.Probability
                        )),
                    ]
                )
                .With(GrammaticalKind.GrammarOption, GrammarFile.Read(grammar, null, _ => { }))
                .With(GrammaticalKind.SkipOption, mostSkipped),
            Monolingual = ["a b c d t", "c a", "a a", "d t b"],
        };
        var work = new WorkContext { Threads = 1 };
        string model = folder["model"];
        Trainer.Train(job, model, work);

        var words = new VocabularyBuilder();
        using (var trained = new Vocabulary(Path.Combine(model, PartNames.TargetVocabulary)))
        {
            words.Add([
                .. Enumerable.Range(0, trained.Count).Skip(Vocabulary.FirstWord).Select(id => trained[id].ToString()),
            ]);
        }

        LanguageModel.Write(
            Path.Combine(model, PartNames.LanguageModel),
            Arpa.Parse(_languageModel.ToString(), words),
            work
        );
        (ModelManifest.Read(model) with { Parts = SystemCatalog.BuiltIn.DescribeParts(model) }).Write(model);
        foreach (
            (Rule rule, Production production) in _rules.Zip(
                Grammar.Read(Path.Combine(model, GrammaticalKind.GrammarPart)).Productions
            )
        )
        {
            rule.LogProb = production.LogProb;
        }

        return Translator.Open(model);
    }

    public Dictionary<string, double> ExhaustGrammatical(string[] sentence, int mostSkipped) =>
        Exhaust(sentence, _rules, word => TagOf[word], mostSkipped);

    public Dictionary<string, double> ExhaustBracketing(string[] sentence) =>
        Exhaust(sentence, [new("S", ["S", "S"], true)], _ => "S", mostSkipped: 2);

    /// <summary>Whether the grammar derives these target words, by trying every division.</summary>
    public bool Derives(string[] words) => Derives(["S"], words, []);

    private bool Derives(string[] symbols, string[] words, string[] above) =>
        symbols switch
        {
            [var symbol] => (words is [var word] && TagOf[word] == symbol)
                || (
                    !above.Contains(symbol)
                    && _rules.Any(rule => rule.Head == symbol && Derives(rule.Body, words, [.. above, symbol]))
                ),
            _ => Enumerable
                .Range(1, words.Length - 1)
                .Any(cut => Derives(symbols[..1], words[..cut], []) && Derives(symbols[1..], words[cut..], [])),
        };

    /// <summary>Applies every rule to every choice of phrases, as the paper's recurrence does, until nothing improves.</summary>
    private Dictionary<string, double> Exhaust(
        string[] sentence,
        List<Rule> rules,
        Func<string, string> symbolOf,
        int mostSkipped
    )
    {
        double skip = Weights[5] + (Weights[6] * -50);
        var best = new Dictionary<Phrase, double>();
        foreach ((string source, string target, float probability) in _lexicon)
        {
            string[] words = source.Split(' ');
            double inverse = -Math.Log(_lexicon.Count(entry => entry.Target == target));
            foreach (
                int start in Enumerable
                    .Range(0, sentence.Length)
                    .Where(start => sentence.AsSpan(start).StartsWith(words))
            )
            {
                best[new Phrase(symbolOf(target), start, start + words.Length, target)] =
                    Weights[2]
                    - Weights[1]
                    + ((Weights[9] + Weights[10]) * inverse)
                    + ((Weights[11] + Weights[12]) * Math.Log(probability));
            }
        }

        for (bool improved = true; improved; )
        {
            improved = false;
            ILookup<string, KeyValuePair<Phrase, double>> known = best.ToLookup(phrase => phrase.Key.Symbol);
            foreach (Rule rule in rules)
            {
                foreach (bool inverted in (bool[])(rule.Mirrored ? [false, true] : [false]))
                {
                    Extend(rule.Body, new Phrase(rule.Head, -1, -1, ""), Weights[13] * rule.LogProb, inverted);
                }
            }

            void Extend(string[] body, Phrase done, double score, bool inverted)
            {
                if (body.Length == 0)
                {
                    improved |= score > best.GetValueOrDefault(done, double.NegativeInfinity) + 1e-9;
                    best[done] = Math.Max(score, best.GetValueOrDefault(done, double.NegativeInfinity));
                    return;
                }

                if (body[0] == Terminal)
                {
                    Extend(
                        body[1..],
                        done with
                        {
                            Text = $"{done.Text} {Terminal}".Trim(),
                        },
                        score + Weights[7] + (Weights[8] * -3) - Weights[1],
                        inverted
                    );
                }

                foreach ((Phrase next, double added) in known[body[0]])
                {
                    int gap =
                        done.Start < 0 ? 0
                        : inverted ? done.Start - next.End
                        : next.Start - done.End;
                    if (gap >= 0 && gap <= mostSkipped)
                    {
                        var longer = new Phrase(
                            done.Symbol,
                            done.Start < 0 || inverted ? next.Start : done.Start,
                            Math.Max(done.End, next.End),
                            $"{done.Text} {next.Text}".Trim()
                        );
                        Extend(
                            body[1..],
                            longer,
                            score + added + (gap * skip) + (inverted && done.Start >= 0 ? Weights[4] : 0),
                            inverted
                        );
                    }
                }
            }
        }

        return best.Where(phrase =>
                phrase.Key.Symbol == "S"
                && phrase.Key.Start <= mostSkipped
                && sentence.Length - phrase.Key.End <= mostSkipped
            )
            .GroupBy(
                phrase => phrase.Key.Text,
                phrase => phrase.Value + ((phrase.Key.Start + sentence.Length - phrase.Key.End) * skip)
            )
            .ToDictionary(
                text => text.Key,
                text => text.Max() + (Weights[0] * Math.Log(10) * _languageModel.Sentence(text.Key.Split(' ')))
            );
    }

    private sealed record Rule(string Head, string[] Body, bool Mirrored)
    {
        public float LogProb { get; set; }
    }

    private sealed record Phrase(string Symbol, int Start, int End, string Text);
}
