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
    public void UnprunedSearchEqualsBruteForceAndPrunedSearchNeverBeatsIt(bool isModel4)
    {
        int[] narrowBeams = [1, 5];
        for (int seed = 0; seed < 60; seed++)
        {
            var random = SeededRandom.For(4, seed);
            int length = 1 + (seed % 5);
            var model = new RandomIbmModel(random, isModel4, FillersThatBruteForceCanAfford(length));
            using var folder = new TempFolder();
            using Translator translator = model.Write(folder);
            int[] source = RandomIbmModel.RandomSentence(random, length);
            Bracket[] brackets = RandomBrackets(random, length, tries: seed % 3);
            Dictionary<string, double> expected = BruteForceSearch.ScoreAll(model, source, brackets);
            string line = BracketedLine(source, brackets);

            IReadOnlyList<LineTranslation> found = Translate(translator, line, TranslationSettings.MaxBeam, count: 10);
            Assert.Equal(
                expected.Values.OrderDescending().Take(10),
                found.Select(translation => translation.Score),
                (a, b) => Math.Abs(a - b) < Tolerance
            );
            Assert.All(found, translation => Assert.Equal(expected[translation.Text], translation.Score, Tolerance));
            foreach (int beam in narrowBeams)
            {
                IReadOnlyList<LineTranslation> pruned = Translate(translator, line, beam, count: 5);
                Assert.All(pruned, translation =>
                    Assert.True(translation.Score <= expected[translation.Text] + Tolerance, $"seed {seed}")
                );

                // Asking for a list does not change the best translation.
                Assert.Equal(Translate(translator, line, beam, count: 1)[0].Text, pruned[0].Text);
            }
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void StepsAddUpAndNestInTheBrackets(bool isModel4)
    {
        for (int seed = 0; seed < 30; seed++)
        {
            var random = SeededRandom.For(5, seed);
            using var folder = new TempFolder();
            using Translator translator = new RandomIbmModel(random, isModel4, fillerCount: 3).Write(folder);
            int length = seed == 0 ? Sentences.MaxTokens : 2 + random.Next(20);
            Bracket[] brackets = RandomBrackets(random, length, tries: seed % 8);
            string line = BracketedLine(RandomIbmModel.RandomSentence(random, length), brackets);

            Derivation best = Translate(translator, line, beam: null, count: 1)[0].Segments.Single();

            Assert.Equal(best.Score, best.Steps.Sum(step => step.Score), 0.05);
            DerivationStep[] bracketSteps = [.. best.Steps.Where(step => step.Kind == "bracket")];
            var reported = bracketSteps.Select(step => new Bracket(step.Source.Start.Value, step.Source.End.Value));
            Assert.Equal(Bracket.InnermostFirst(brackets, length), Bracket.InnermostFirst(reported, length));
            Assert.All(bracketSteps, step => AssertHoldsExactlyItsOwnTranslations(step, best));

            IEnumerable<DerivationStep> leaves = best.Steps.Where(step => step.Kind != "bracket");
            Assert.Equal(best.Tokens, leaves.SelectMany(step => best.Tokens[step.Target]));
        }
    }

    [Fact]
    public void BracketsAroundEachWordOrTheWholeAreTheBaseline()
    {
        using var folder = new TempFolder();
        var model = new RandomIbmModel(new SeededRandom(6), isModel4: false, fillerCount: 3);
        using Translator translator = model.Write(folder);
        var settings = new TranslationSettings(Nbest: 5, Format: OutputFormat.Jsonl);
        Assert.Equal(
            translator.Render(0, "s3 s4 s5 s3", settings),
            translator.Render(0, "[ [ s3 ] [ s4 ] [ s5 ] [ s3 ] ]", settings with { Brackets = Bracketing.Given })
        );
    }

    private static int FillersThatBruteForceCanAfford(int sourceLength) =>
        sourceLength switch
        {
            < 3 => 2,
            3 => 1,
            _ => 0,
        };

    /// <summary>A target token that has a source lies in a bracket's step exactly if its source does.</summary>
    private static void AssertHoldsExactlyItsOwnTranslations(DerivationStep bracket, Derivation derivation)
    {
        foreach ((int index, TargetToken token) in derivation.Tokens.Index())
        {
            if (token.Sources.Count > 0)
            {
                bool sourceIsInside = token.Sources.Any(position => Holds(bracket.Source, position));
                Assert.Equal(sourceIsInside, Holds(bracket.Target, index));
            }
        }

        static bool Holds(Range range, int index) => index >= range.Start.Value && index < range.End.Value;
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

    /// <summary>Draws brackets of two or more words, and keeps those that cross no earlier one.</summary>
    private static Bracket[] RandomBrackets(SeededRandom random, int length, int tries)
    {
        List<Bracket> brackets = [];
        for (int i = 0; i < tries && length > 2; i++)
        {
            int start = random.Next(length - 1);
            var bracket = new Bracket(start, start + 2 + random.Next(length - start - 1));
            if (!brackets.Any(other => Crosses(other, bracket) || Crosses(bracket, other)))
            {
                brackets.Add(bracket);
            }
        }

        return [.. brackets];

        static bool Crosses(Bracket left, Bracket right) =>
            left.Start < right.Start && right.Start < left.End && left.End < right.End;
    }

    /// <summary>Writes source ids as a line of input, such as <c>s3 [ s4 s5 ]</c>.</summary>
    private static string BracketedLine(int[] source, Bracket[] brackets)
    {
        List<string> items = [];
        for (int position = 0; position < source.Length; position++)
        {
            items.AddRange(Enumerable.Repeat("[", brackets.Count(bracket => bracket.Start == position)));
            items.Add(RandomIbmModel.SpellSource(source[position]));
            items.AddRange(Enumerable.Repeat("]", brackets.Count(bracket => bracket.End == position + 1)));
        }

        return string.Join(' ', items);
    }
}
