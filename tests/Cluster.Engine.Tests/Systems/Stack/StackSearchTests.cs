using Cluster.Engine.Primitives;
using Cluster.Engine.Search;
using Cluster.Engine.Systems;
using Cluster.Engine.Text;
using Cluster.Engine.Translating;

namespace Cluster.Engine.Tests.Systems.Stack;

public sealed class StackSearchTests
{
    private const double Tolerance = 2e-3;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void UnprunedSearchEqualsBruteForceAndPrunedSearchNeverBeatsIt(bool model4)
    {
        for (int seed = 0; seed < 60; seed++)
        {
            var random = SeededRandom.For(4, seed);
            int length = 1 + (seed % 5);
            var model = new RandomIbmModel(
                random,
                model4,
                fillers: length < 3 ? 2
                    : length == 3 ? 1
                    : 0
            );
            using var folder = new TempFolder();
            using Translator translator = model.Write(folder);
            int[] source = RandomIbmModel.Sentence(random, length);
            Bracket[] brackets = RandomBrackets(random, length, tries: seed % 3);
            Dictionary<string, double> expected = model.Exhaust(source, brackets);
            string line = Write([.. source.Select(word => $"s{word}")], brackets);

            IReadOnlyList<LineTranslation> found = Translate(translator, line, TranslationSettings.MaxBeam, 10);
            Assert.Equal(
                expected.Values.OrderDescending().Take(10),
                found.Select(translation => translation.Score),
                (a, b) => Math.Abs(a - b) < Tolerance
            );
            Assert.All(found, translation => Assert.Equal(expected[translation.Text], translation.Score, Tolerance));
            foreach (int beam in new[] { 1, 5 })
            {
                IReadOnlyList<LineTranslation> pruned = Translate(translator, line, beam, 5);
                Assert.All(pruned, translation =>
                    Assert.True(translation.Score <= expected[translation.Text] + Tolerance, $"seed {seed}")
                );
                Assert.Equal(Translate(translator, line, beam, 1)[0].Text, pruned[0].Text);
            }
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void StepsAddUpAndNestInTheBrackets(bool model4)
    {
        for (int seed = 0; seed < 30; seed++)
        {
            var random = SeededRandom.For(5, seed);
            using var folder = new TempFolder();
            using Translator translator = new RandomIbmModel(random, model4, fillers: 3).Write(folder);
            int length = seed == 0 ? Sentences.MaxTokens : 2 + random.Next(20);
            Bracket[] brackets = RandomBrackets(random, length, tries: seed % 8);
            string line = Write([.. RandomIbmModel.Sentence(random, length).Select(word => $"s{word}")], brackets);
            Derivation best = Translate(translator, line, null, 1)[0].Segments.Single();

            Assert.Equal(best.Score, best.Steps.Sum(step => step.Score), 0.05);
            DerivationStep[] roots = [.. best.Steps.Where(step => step.Kind == "bracket")];
            Assert.Equal(
                Bracket.InnermostFirst(brackets, length),
                Bracket.InnermostFirst(
                    roots.Select(step => new Bracket(step.Source.Start.Value, step.Source.End.Value)),
                    length
                )
            );
            Assert.All(roots, root =>
                Assert.All(best.Tokens.Index().Where(token => token.Item.Sources.Count > 0), token =>
                    Assert.Equal(
                        Holds(root.Target, token.Index),
                        token.Item.Sources.Any(position => Holds(root.Source, position))
                    )
                )
            );
            Assert.Equal(
                best.Tokens,
                best.Steps.Where(step => step.Kind != "bracket").SelectMany(step => best.Tokens[step.Target])
            );
        }

        static bool Holds(Range range, int index) => index >= range.Start.Value && index < range.End.Value;
    }

    [Fact]
    public void BracketsAroundEachWordOrTheWholeAreTheBaseline()
    {
        using var folder = new TempFolder();
        using Translator translator = new RandomIbmModel(new SeededRandom(6), model4: false, fillers: 3).Write(folder);
        var settings = new TranslationSettings(Nbest: 5, Format: OutputFormat.Jsonl);
        Assert.Equal(
            translator.Render(0, "s3 s4 s5 s3", settings),
            translator.Render(0, "[ [ s3 ] [ s4 ] [ s5 ] [ s3 ] ]", settings with { Brackets = Bracketing.Given })
        );
    }

    private static IReadOnlyList<LineTranslation> Translate(Translator translator, string line, int? beam, int count)
    {
        OpenSystem system = translator.System(null);
        var request = new SearchRequest(system.Weights, beam, count)
        {
            Brackets = Bracketing.Given,
            WithSteps = count == 1,
        };
        return translator
            .Translate([translator.Codec.Prepare(line, Bracketing.Given)], system, request, align: false)
            .Single()
            .Translations;
    }

    private static Bracket[] RandomBrackets(SeededRandom random, int length, int tries)
    {
        List<Bracket> brackets = [];
        for (int i = 0; i < tries && length > 2; i++)
        {
            int start = random.Next(length - 1),
                end = start + 2 + random.Next(length - start - 1);
            if (
                !brackets.Any(other =>
                    (other.Start < start && start < other.End && other.End < end)
                    || (start < other.Start && other.Start < end && end < other.End)
                )
            )
            {
                brackets.Add(new Bracket(start, end));
            }
        }

        return [.. brackets];
    }

    private static string Write(string[] words, Bracket[] brackets) =>
        string.Join(
            ' ',
            words.SelectMany(
                (word, position) =>
                    brackets
                        .Where(bracket => bracket.Start == position)
                        .Select(_ => "[")
                        .Append(word)
                        .Concat(brackets.Where(bracket => bracket.End == position + 1).Select(_ => "]"))
            )
        );
}
