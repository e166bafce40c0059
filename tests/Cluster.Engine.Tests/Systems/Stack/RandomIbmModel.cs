using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.PartFiles;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems;
using Cluster.Engine.Systems.Common;
using Cluster.Engine.Systems.Stack;
using Cluster.Engine.Systems.Stack.IbmModels;
using Cluster.Engine.Tests.Models.LanguageModels;
using Cluster.Engine.Text;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Engine.Tests.Systems.Stack;

/// <summary>A small random Model 2 or Model 4, and an exhaustive search of it that scores straight from the definitions.</summary>
internal sealed class RandomIbmModel
{
    // Ids start after the three markers. The last source word has no translation.
    private const int First = 3;
    private const int SourceWords = 4;
    private static readonly string[] Targets = ["a", "b", "c", "a b"];

    private readonly bool _model4;
    private readonly Arpa _languageModel;
    private readonly WordTranslation[][] _rows;
    private readonly Filler[] _fillers;
    private readonly float[] _parameters;
    private readonly byte[] _sourceClasses;
    private readonly byte[] _targetClasses;
    private readonly double[] _weights;

    public RandomIbmModel(SeededRandom random, bool model4, int fillers)
    {
        _model4 = model4;
        _languageModel = Arpa.Random(random, Targets[..3], order: 1 + random.Next(4), ngramsPerOrder: 12);
        _rows =
        [
            .. Enumerable
                .Range(0, First + SourceWords)
                .Select(source =>
                    Enumerable
                        .Range(0, source is >= First and < First + SourceWords - 1 ? 2 : 0)
                        .Select(_ => First + random.Next(Targets.Length))
                        .Distinct()
                        .Prepend(0)
                        .Select(word => new WordTranslation(word, Log(), Log()))
                        .ToArray()
                ),
        ];
        _fillers = [.. Enumerable.Range(First, fillers).Select(word => new Filler(word, Log()))];
        _parameters = model4
            ? [.. Enumerable.Range(0, Model4Layout.Fertility(First + Targets.Length, 0)).Select(_ => Log())]
            : [.. Enumerable.Range(0, 1 + Displacements.Count).Select(_ => MathF.Exp(Log()))];
        _sourceClasses = Classes(SourceWords);
        _targetClasses = Classes(Targets.Length);
        _weights =
        [
            .. Enumerable.Range(0, model4 ? 10 : 9).Select(k => k == 7 ? -100 : (random.Next(120) - 20) / 100.0),
        ];

        float Log() => -(1 + random.Next(4000)) / 1000f;

        byte[] Classes(int words) =>
            [0, 0, 0, .. Enumerable.Range(0, words).Select(_ => (byte)random.Next(WordClasses.Count))];
    }

    public static int[] Sentence(SeededRandom random, int length) =>
        [.. Enumerable.Range(0, length).Select(_ => First + (random.Next(8) == 0 ? 3 : random.Next(3)))];

    public Translator Write(TempFolder folder)
    {
        var (source, target) = (new VocabularyBuilder(), new VocabularyBuilder());
        Enumerable.Range(First, SourceWords).ToList().ForEach(word => source.Add($"s{word}"));
        Array.ForEach(Targets[..3], word => target.Add(word));
        LanguageModel.Write(
            folder[PartNames.LanguageModel],
            Arpa.Parse(_languageModel.ToString(), target),
            new WorkContext { Threads = 1 }
        );
        Vocabulary.Write(folder[PartNames.SourceVocabulary], source);
        Vocabulary.Write(folder[PartNames.TargetVocabulary], target);
        using (
            var part = new PartWriter(
                folder[_model4 ? StackKind.Model4Part : StackKind.Model2Part],
                _model4 ? Model4.Format : Model2.Format
            )
        )
        {
            part.WriteSection<int>([
                .. Enumerable.Range(0, _rows.Length + 1).Select(end => _rows[..end].Sum(row => row.Length)),
            ]);
            part.WriteSection<WordTranslation>([.. _rows.SelectMany(row => row)]);
            part.WriteSection<int>([0, 0, 0, 0, 1, 2, 3, 5]);
            part.WriteSection<int>([3, 4, 5, 3, 4]);
            part.WriteSection<Filler>(_fillers);
            if (_model4)
            {
                part.WriteSection<byte>(_sourceClasses);
                part.WriteSection<byte>(_targetClasses);
            }

            part.WriteSection<float>(_parameters);
        }

        SystemSettings untuned = (_model4 ? StackKind.WithModel4 : StackKind.WithModel2).UntunedSettings(
            OptionValues.None,
            []
        );
        SystemSettings settings = untuned with
        {
            Weights = [.. untuned.Weights.Select((weight, k) => weight with { Value = _weights[k] })],
        };
        new ModelManifest("xx", "yy", true, [settings], SystemCatalog.BuiltIn.DescribeParts(folder.Root)).Write(
            folder.Root
        );
        return Translator.Open(folder.Root);
    }

    /// <summary>The best score of every translation that keeps each bracket together, with up to two fillers in each gap.</summary>
    public Dictionary<string, double> Exhaust(int[] source, Bracket[] brackets)
    {
        var best = new Dictionary<string, double>();
        Extend([], [.. Enumerable.Range(0, source.Length)], 0);
        return best;

        void Extend(Produced[] target, int[] left, int fillers)
        {
            if (
                brackets.Append(new Bracket(0, source.Length)).All(bracket => IsTogether(target, bracket))
                && left.All(j => _rows[source[j]].Length > 1)
            )
            {
                string text = string.Join(
                    ' ',
                    target.Select(word => word.Word == 0 ? $"s{source[word.Positions[0]]}" : Targets[word.Word - First])
                );
                best[text] = Math.Max(
                    Score(source, target, left, text),
                    best.GetValueOrDefault(text, double.NegativeInfinity)
                );
            }

            foreach (Filler filler in fillers < 2 ? _fillers : [])
            {
                Extend([.. target, new Produced(filler.Word, [])], left, fillers + 1);
            }

            for (int subset = 1; subset < 1 << left.Length; subset++)
            {
                int[] positions = [.. left.Where((_, k) => (subset >> k & 1) != 0)];
                bool crosses = brackets
                    .SelectMany(bracket => new[] { bracket.Start, bracket.End })
                    .Any(edge => positions[0] < edge && edge <= positions[^1]);
                IEnumerable<int> words =
                    positions is [var only] && _rows[source[only]].Length == 1
                        ? [0]
                        : Enumerable
                            .Range(First, Targets.Length)
                            .Where(word => positions.All(j => _rows[source[j]].Any(entry => entry.Word == word)));
                foreach (int word in crosses ? [] : words)
                {
                    Extend([.. target, new Produced(word, positions)], [.. left.Except(positions)], 0);
                }
            }
        }
    }

    private static bool IsTogether(Produced[] target, Bracket bracket)
    {
        string inside = string.Concat(
                target
                    .Where(word => word.Positions.Length > 0)
                    .Select(word => word.Positions[0] >= bracket.Start && word.Positions[0] < bracket.End ? '+' : '-')
            )
            .Trim('-');
        return inside.Length > 0 && !inside.Contains('-');
    }

    private double Score(int[] source, Produced[] target, int[] dropped, string text)
    {
        WordTranslation[] used =
        [
            .. target
                .Where(word => word.Word != 0)
                .SelectMany(word =>
                    word.Positions.Select(j => _rows[source[j]].Single(entry => entry.Word == word.Word))
                ),
            .. dropped.Select(j => _rows[source[j]][0]),
        ];
        Produced[] fillers = [.. target.Where(word => word.Positions.Length == 0)];
        double[] features =
        [
            Math.Log(10) * _languageModel.Sentence(text.Split(' ')),
            used.Sum(entry => entry.Inverse),
            used.Sum(entry => entry.Direct),
            -text.Split(' ').Length,
            fillers.Sum(word => _fillers[word.Word - First].LogProb),
            fillers.Length,
            dropped.Length,
            target.Count(word => word.Word == 0),
            .. _model4
                ? Model4Features(source, target, dropped.Length)
                : [Model2Alignment(source.Length, target, dropped.Length)],
        ];
        return features.Zip(_weights, (value, weight) => value * weight).Sum();
    }

    private double Model2Alignment(int m, Produced[] target, int dropped)
    {
        double Weight(int i, int j) =>
            _parameters[1 + Displacements.Max + (int)Math.Floor((i + 0.5) * m / target.Length) - j];
        return (dropped * Math.Log(_parameters[0]))
            + target
                .SelectMany(
                    (word, i) =>
                        word.Positions.Select(j =>
                            Math.Log(
                                (1 - _parameters[0])
                                    * Weight(i, j)
                                    / Enumerable.Range(0, target.Length).Sum(other => Weight(other, j))
                            )
                        )
                )
                .Sum();
    }

    private double[] Model4Features(int[] source, Produced[] target, int dropped)
    {
        (double distortion, double fertility, int previousClass, int centre) = (0, 0, 0, -1);
        foreach ((int word, int[] positions) in target.Where(word => word.Positions.Length > 0))
        {
            distortion +=
                _parameters[
                    Model4Layout.Head(previousClass, _sourceClasses[source[positions[0]]], positions[0] - centre)
                ]
                + positions
                    .Zip(positions.Skip(1), (before, j) =>
                        _parameters[Model4Layout.Tail(_sourceClasses[source[j]], j - before)]
                    )
                    .Sum();
            fertility += _parameters[Model4Layout.Fertility(word, positions.Length)];
            (previousClass, centre) = (_targetClasses[word], (int)Math.Ceiling(positions.Average()));
        }

        int others = Math.Max(dropped, source.Length - dropped);
        double ways = Factorial(others) / (Factorial(dropped) * Factorial(others - dropped));
        return
        [
            distortion,
            fertility
                + Math.Log(ways)
                + (dropped * _parameters[Model4Layout.Spurious])
                + ((others - dropped) * _parameters[Model4Layout.NoSpurious]),
        ];

        static double Factorial(int n) => n == 0 ? 1 : n * Factorial(n - 1);
    }

    /// <summary>A target word, or 0 for a copy, and the source positions that it produces.</summary>
    private sealed record Produced(int Word, int[] Positions);
}
