using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Models;
using Cluster.Engine.Work;

namespace Cluster.Benchmarks;

/// <summary>Trains analysers and scores <c>mtc parse --tokenized</c> on the words of each test set. Punctuation and relation subtypes count.</summary>
internal static class AnalysisBenchmark
{
    private const string Ewt = "en-ewt-train",
        EwtTest = "en-ewt-test",
        Wsj = "conll2000/train",
        WsjTest = "conll2000/test";
    private const int Copies = 20;

    private static readonly Setup[] Setups =
    [
        new("ewt", "en", [Ewt], [EwtTest]),
        new("conll2000", "en", [Wsj], [WsjTest]),
        new("both", "en", [Ewt, Wsj], [EwtTest, WsjTest]),
        new("lower-ewt", "en", [Ewt], [EwtTest], "multi30k-tok", "de"),
        new("lower-conll2000", "en", [Wsj], [WsjTest], "multi30k-tok", "de"),
        new("lower-both", "en", [Ewt, Wsj], [EwtTest, WsjTest], "multi30k-tok", "de"),
        new("french", "fr", ["fr-sequoia-train"], ["fr-sequoia-test"]),
        new("german", "de", ["de-gsd-dev", "de-pud", "de-lit"], ["de-gsd-test"]),
        new("traditional", "zh", ["zh-gsd-v1-train", "zh-pud"], ["zh-gsdsimp-test"]),
        new("matched", "zh", ["zh-gsd-v1-train", "zh-pud"], ["zh-gsdsimp-test"], "tatoeba-en-zh", "en"),
        new(
            "chinese",
            "zh",
            ["zh-gsd-v1-train", "zh-pud", "zh-gsdsimp-dev"],
            ["zh-gsdsimp-test"],
            "tatoeba-en-zh",
            "en"
        ),
    ];

    public static void Accuracy(Bench bench, string only)
    {
        Console.WriteLine(
            "| Model | Test | Word F1 | UPOS | XPOS | Features | Lemmas | Inflection | UAS | LAS | Chunk F1 |\n|---|---|---|---|---|---|---|---|---|---|---|"
        );
        foreach (Setup setup in Setups.Where(setup => setup.Name.Contains(only, StringComparison.Ordinal)))
        {
            Train(bench, setup);
            foreach (string test in setup.Tests)
            {
                Score(bench, setup, test, lower: false);
                if (setup.Tokenized)
                {
                    Score(bench, setup, test, lower: true);
                }
            }
        }
    }

    public static void Speed(Bench bench)
    {
        Job training = Train(bench, Setups[0]);
        string[] lines =
        [
            .. Read(PathOf(bench, EwtTest)).Select(sentence => string.Join(' ', sentence.Select(word => word.Form))),
        ];
        Job parsing = Parse(
            bench,
            Setups[0],
            Enumerable.Repeat(lines, Copies).SelectMany(copy => copy),
            "--tokenized"
        ).Job;
        Console.WriteLine(
            $"Training: {training.Seconds:F1} s, {training.PeakMegabytes:F0} MB. Part: {new FileInfo(Part(bench, Setups[0])).Length >> 20} MB."
        );
        Console.WriteLine(
            $"Parsing: {lines.Length * Copies / parsing.Seconds:F0} sentences a second. One line: {Parse(bench, Setups[0], lines[..1]).Job.Seconds:F2} s."
        );
    }

    private static string PathOf(Bench bench, string name) =>
        Path.Combine(bench.Data, name.Contains('/') ? $"{name}.txt.gz" : $"treebanks/{name}.conllu.gz");

    private static string Model(Bench bench, Setup setup) => Path.Combine(bench.Folder("analysis"), setup.Name);

    private static string Part(Bench bench, Setup setup) => Path.Combine(Model(bench, setup), PartNames.SourceAnalyser);

    private static IReadOnlyList<Word[]> Read(string path) => Treebank.Read([path], null, new WorkContext()).Sentences;

    private static Job Train(Bench bench, Setup setup)
    {
        var corpus = new Corpus(setup.Corpus ?? "", setup.Language, setup.Other);
        return Job.Run(
            bench.Mtc,
            [
                "train",
                "--from",
                corpus.From,
                "--to",
                corpus.To,
                "--model",
                Model(bench, setup),
                "--threads",
                $"{bench.Threads}",
                "--source-treebank",
                .. setup.Treebanks.Select(name => PathOf(bench, name)),
                .. setup.Corpus is null
                    ? []
                    : new[]
                    {
                        "--no-tune",
                        "--source",
                        corpus.Packed(bench, "train", corpus.From),
                        "--target",
                        corpus.Packed(bench, "train", corpus.To),
                    },
                .. setup.Tokenized ? new[] { "--tokenized" } : [],
            ]
        );
    }

    private static (Job Job, string Output) Parse(
        Bench bench,
        Setup setup,
        IEnumerable<string> lines,
        params string[] options
    )
    {
        (string input, string output) = (
            Path.Combine(bench.Folder("analysis"), "input.txt"),
            Path.Combine(bench.Folder("analysis"), "output.conllu")
        );
        File.WriteAllLines(input, lines);
        return (
            Job.Run(
                bench.Mtc,
                ["parse", "--model", Model(bench, setup), "--threads", $"{bench.Threads}", .. options],
                input,
                output
            ),
            output
        );
    }

    private static void Score(Bench bench, Setup setup, string test, bool lower)
    {
        IReadOnlyList<Word[]> gold = Read(PathOf(bench, test));
        string Cased(string text) => lower ? text.ToLowerInvariant() : text;

        // A space inside a word, as in French numbers, becomes a no-break one.
        IReadOnlyList<Word[]> found = Read(
            Parse(
                bench,
                setup,
                gold.Select(sentence =>
                    string.Join(' ', sentence.Select(word => Cased(word.Form).Replace(' ', '\u00A0')))
                ),
                "--tokenized"
            ).Output
        );
        if (!gold.Select(sentence => sentence.Length).SequenceEqual(found.Select(sentence => sentence.Length)))
        {
            throw new InvalidOperationException($"The words of {test} did not come back one for one.");
        }

        (Word Gold, Word Found)[] pairs =
        [
            .. gold.SelectMany(sentence => sentence).Zip(found.SelectMany(sentence => sentence)),
        ];
        bool trees = test != WsjTest,
            inflects = trees && setup.Language != "zh";
        string Share(bool applies, Func<Word, Word, bool> right) =>
            applies ? $"{100 * pairs.Average(pair => right(pair.Gold, pair.Found) ? 1 : 0):F1}" : "";
        using Analyser analyser = Analyser.Open(Part(bench, setup));
        string[] cells =
        [
            setup.Name,
            lower ? $"{test}, lower case" : test,
            setup.Language == "zh"
                ? F1(
                    Spans(gold),
                    Spans(
                        Read(
                            Parse(
                                bench,
                                setup,
                                gold.Select(sentence => string.Concat(sentence.Select(word => word.Form)))
                            ).Output
                        )
                    )
                )
                : "",
            Share(trees, (one, other) => one.Tag == other.Tag),
            Share(pairs[0].Gold.FineTag != Word.None, (one, other) => one.FineTag == other.FineTag),
            Share(trees, (one, other) => one.Features == other.Features),
            Share(inflects, (one, other) => Cased(one.Lemma) == other.Lemma),
            Share(inflects, (one, _) =>
                analyser.Inflect(one.Lemma, one.Tag, one.Features).Equals(one.Form, StringComparison.OrdinalIgnoreCase)
            ),
            Share(trees, (one, other) => one.Head == other.Head),
            Share(trees, (one, other) => one.Head == other.Head && one.Relation == other.Relation),
            trees ? "" : F1(Chunks(gold), Chunks(found)),
        ];
        Console.WriteLine($"| {string.Join(" | ", cells)} |");
    }

    private static string F1<T>(HashSet<T> gold, HashSet<T> found) =>
        $"{200.0 * gold.Count(found.Contains) / (gold.Count + found.Count):F1}";

    // Where each word lies among the characters of the whole text.
    private static HashSet<(int Start, int End)> Spans(IReadOnlyList<Word[]> sentences)
    {
        int at = 0;
        return
        [
            .. sentences
                .SelectMany(sentence => sentence)
                .Select(word => (at, at += word.Form.Count(c => !char.IsWhiteSpace(c)))),
        ];
    }

    private static HashSet<(int Sentence, int Start, int Length, string Label)> Chunks(
        IReadOnlyList<Word[]> sentences
    ) =>
        [
            .. sentences.SelectMany(
                (words, sentence) =>
                    words
                        .Where(word => word.Chunk[0] == 'B')
                        .Select(word =>
                            (
                                sentence,
                                word.Start,
                                words.Skip(word.End).TakeWhile(next => next.Chunk[0] == 'I').Count(),
                                word.Chunk
                            )
                        )
            ),
        ];

    /// <summary>A model to train: its treebanks, and perhaps a corpus with the language of its other side.</summary>
    private sealed record Setup(
        string Name,
        string Language,
        string[] Treebanks,
        string[] Tests,
        string? Corpus = null,
        string Other = "und"
    )
    {
        public bool Tokenized => Corpus?.EndsWith("-tok", StringComparison.Ordinal) == true;
    }
}
