using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems.Transfer;

namespace Cluster.Engine.Tests.Systems.Transfer;

public sealed class ExtractionTests
{
    // The paper's f-structures and its many-to-many links.
    private static readonly AlignedStructures Paper = new(
        new FStructure(
            Parse("dafür/ADV/4/advmod sein/VERB/-1/root ich/PRON/1/nsubj zutiefst/ADV/4/advmod dankbar/ADJ/1/xcomp")
        ),
        new FStructure(
            Parse(
                "I/PRON/1/nsubj have/VERB/-1/root a/DET/4/det deep/ADJ/4/amod appreciation/NOUN/1/obj for/ADP/4/nmod that/PRON/5/obj"
            )
        ),
        [new(0, 5), new(0, 6), new(1, 1), new(2, 0), new(3, 2), new(3, 3), new(3, 4), new(4, 4)]
    );

    [Fact]
    public void ThePapersRulesAreExtractedAndNoneBreaksContiguity()
    {
        string[] rules = Rules(filter: false);
        Assert.Contains("ich ==> i", rules);
        Assert.Contains("sein ==> have, SUBJ to SUBJ, XCOMP to OBJ", rules);
        Assert.Contains("dafür ==> for that", rules);
        Assert.Contains("sein ich ==> i have, XCOMP to OBJ", rules);
        Assert.Contains("zutiefst dankbar ==> a deep appreciation", rules);
        Assert.DoesNotContain(rules, rule =>
            rule.StartsWith("dankbar ==>", StringComparison.Ordinal)
            || rule.StartsWith("zutiefst ==>", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void TheCategoryFilterKeepsOnlyTheLargerRule()
    {
        Assert.DoesNotContain("zutiefst dankbar ==> a deep appreciation", Rules(filter: true));
        Assert.Contains("sein zutiefst dankbar ==> have a deep appreciation, SUBJ to SUBJ", Rules(filter: true));
    }

    [Fact]
    public void TheMostSimilarParsesAreChosen()
    {
        Word[] source = Parse("a/X/1/det b/X/-1/root c/X/1/obj");
        AlignedStructures chosen = AlignedStructures.MostSimilar(
            [source],
            [Parse("x/X/-1/root y/X/0/det z/X/1/obj"), Parse("x/X/1/det y/X/-1/root z/X/1/obj")],
            [new(0, 0), new(1, 1), new(2, 2)]
        );
        Assert.Equal([1, -1, 1], chosen.Target.Units.Select(unit => unit.Parent));
    }

    [Fact]
    public void NoLinkLeavesARuleOfAnyPair()
    {
        var random = new SeededRandom(1);
        FStructure Tree(int size) =>
            new(
                Parse(
                    string.Join(
                        ' ',
                        Enumerable.Range(0, size).Select(unit => $"w/X/{(unit == 0 ? -1 : random.Next(unit))}/dep")
                    )
                )
            );
        for (int trial = 0; trial < 500; trial++)
        {
            (int from, int to) = (1 + random.Next(7), 1 + random.Next(7));
            WordLink[] links =
            [
                .. Enumerable.Range(0, random.Next(8)).Select(_ => new WordLink(random.Next(from), random.Next(to))),
            ];
            var pair = new AlignedStructures(Tree(from), Tree(to), links);
            Assert.All(pair.Rules(filterCategories: false), rule =>
            {
                Assert.All(links, link =>
                    Assert.Equal(rule.Source.Contains(link.Source), rule.Target.Contains(link.Target))
                );
                Assert.Single(rule.Source, unit => !rule.Source.Contains(pair.Source[unit].Parent));
                Assert.True(rule.Target.Select(unit => pair.Target[unit].Parent).Except(rule.Target).Count() <= 1);
            });
        }
    }

    private static Word[] Parse(string words) =>
        [
            .. words
                .Split(' ')
                .Select(word => word.Split('/'))
                .Select(
                    (word, i) =>
                        new Word(
                            word[0],
                            i,
                            i + 1,
                            word[0],
                            word[1],
                            Word.None,
                            Word.None,
                            int.Parse(word[2], null),
                            word[3],
                            Word.Outside
                        )
                ),
        ];

    private static string[] Rules(bool filter) =>
        [
            .. Paper
                .Rules(filter)
                .Select(rule =>
                    $"{string.Join(' ', rule.Source.Select(unit => Paper.Source[unit].Predicate))} ==> {string.Join(' ', rule.Target.Select(unit => Paper.Target[unit].Predicate))}"
                    + string.Concat(Paper.Arguments(rule).Select(argument => $", {argument.From} to {argument.To}"))
                ),
        ];
}
