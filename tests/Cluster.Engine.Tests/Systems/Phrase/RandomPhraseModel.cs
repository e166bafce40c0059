using Cluster.Engine.Primitives;
using Cluster.Engine.Tests.Models.LanguageModels;
using Cluster.Engine.Training.Import;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;
using static System.FormattableString;

namespace Cluster.Engine.Tests.Systems.Phrase;

/// <summary>A small random model in Moses's formats, and an exhaustive search of it that shares no code with the decoder.</summary>
internal sealed class RandomPhraseModel
{
    private const int SourceWords = 4;

    private readonly List<Pair> _pairs = [];
    private readonly Arpa _languageModel;
    private readonly int _limit;

    // Language model, distortion, word penalty, phrase penalty, two table scores, six reordering scores.
    private readonly double[] _weights;

    public RandomPhraseModel(SeededRandom random)
    {
        string[] targets = ["a", "b", "c", "d"];
        _languageModel = Arpa.Random(random, targets[..3], order: 1 + random.Next(4), ngramsPerOrder: 12);
        _limit = random.Next(6);
        _weights = [.. Enumerable.Range(0, 12).Select(_ => (random.Next(120) - 20) / 100.0)];
        foreach (
            string source in Enumerable
                .Range(0, 9)
                .Select(i => Phrase(i < 4 ? 1 : 2 + random.Next(2), () => $"s{random.Next(SourceWords)}"))
                .Distinct()
        )
        {
            foreach (
                string target in Enumerable
                    .Range(0, 1 + random.Next(2))
                    .Select(_ => Phrase(1 + random.Next(3), () => targets[random.Next(4)]))
                    .Distinct()
            )
            {
                _pairs.Add(
                    new Pair(source, target, [.. Enumerable.Range(0, 8).Select(_ => (1 + random.Next(1000)) / 1000.0)])
                );
            }
        }

        static string Phrase(int length, Func<string> word) =>
            string.Join(' ', Enumerable.Range(0, length).Select(_ => word()));
    }

    public static string[] Sentence(SeededRandom random, int length) =>
        [.. Enumerable.Range(0, length).Select(_ => $"s{random.Next(SourceWords)}")];

    public Translator Import(TempFolder folder)
    {
        string Numbers(IEnumerable<double> values) => string.Join(' ', values.Select(value => Invariant($"{value}")));
        folder.Write(
            "phrases",
            _pairs.Select(pair => $"{pair.Source} ||| {pair.Target} ||| {Numbers(pair.Scores[..2])} ||| 0-0")
        );
        folder.Write(
            "reordering",
            _pairs.Select(pair => $"{pair.Source} ||| {pair.Target} ||| {Numbers(pair.Scores[2..])}")
        );
        folder.Write("lm", _languageModel.ToString());
        string ini = folder.Write(
            "moses.ini",
            $"""
            [distortion-limit]
            {_limit}
            [feature]
            KENLM name=LM0 path=lm
            Distortion
            WordPenalty
            PhrasePenalty
            PhraseDictionaryMemory name=TM0 num-features=2 path=phrases
            LexicalReordering type=wbe-msd-bidirectional-fe-allff path=reordering
            [weight]
            LM0= {Numbers(_weights[..1])}
            Distortion0= {Numbers(_weights[1..2])}
            WordPenalty0= {Numbers(_weights[2..3])}
            PhrasePenalty0= {Numbers(_weights[3..4])}
            TM0= {Numbers(_weights[4..6])}
            LexicalReordering0= {Numbers(_weights[6..])}
            """
        );
        MosesImporter.Import(ini, "xx", "yy", folder["model"], null, new WorkContext { Threads = 1 });
        return Translator.Open(folder["model"]);
    }

    /// <summary>The best score of every translation that the model allows.</summary>
    public Dictionary<string, double> Exhaust(string[] sentence)
    {
        var best = new Dictionary<string, double>();
        Extend(0, -1, 0, null, "", 0);
        return best.ToDictionary(
            entry => entry.Key,
            entry => entry.Value + (_weights[0] * Math.Log(10) * _languageModel.Sentence(entry.Key.Split(' ')))
        );

        void Extend(int covered, int lastStart, int lastEnd, Pair? last, string text, double score)
        {
            int gap = int.TrailingZeroCount(~covered);
            if (gap == sentence.Length)
            {
                best[text[1..]] = Math.Max(score, best.GetValueOrDefault(text[1..], double.NegativeInfinity));
            }

            for (int start = gap; start < sentence.Length; start++)
            {
                for (int end = start + 1; end <= sentence.Length && (covered >> (end - 1) & 1) == 0; end++)
                {
                    if (Math.Abs(start - lastEnd) > _limit || (start > gap && end - gap > _limit))
                    {
                        continue;
                    }

                    int orientation =
                        start == lastEnd ? 0
                        : end == lastStart ? 1
                        : 2;
                    foreach (Pair pair in Options(sentence[start..end]))
                    {
                        double added =
                            (_weights[1] * -Math.Abs(start - lastEnd))
                            - (_weights[2] * pair.Target.Split(' ').Length)
                            + _weights[3]
                            + Weighted(pair, 0)
                            + Weighted(pair, 1)
                            + Weighted(pair, 2 + orientation)
                            + Weighted(last, 5 + orientation)
                            - (pair.Source == pair.Target ? 100 : 0);
                        Extend(
                            covered | ((1 << end) - (1 << start)),
                            start,
                            end,
                            pair,
                            $"{text} {pair.Target}",
                            score + added
                        );
                    }
                }
            }
        }
    }

    private double Weighted(Pair? pair, int index) =>
        pair is null ? 0 : _weights[4 + index] * Math.Log(pair.Scores[index]);

    private List<Pair> Options(string[] words)
    {
        List<Pair> found = _pairs.FindAll(pair => pair.Source == string.Join(' ', words));
        return found.Count == 0 && words is [var unknown]
            ? [new Pair(unknown, unknown, [1, 1, 1, 1, 1, 1, 1, 1])]
            : found;
    }

    private sealed record Pair(string Source, string Target, double[] Scores);
}
