using System.Globalization;
using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems.Transfer;

namespace Cluster.Engine.Tests.Systems.Transfer;

/// <summary>
/// Checks the extraction of transfer rules on the example of Riezler and Maxwell (2006), and on random trees.
/// </summary>
public sealed class ExtractionTests
{
    private const string PaperSource =
        "dafür/ADV/4/advmod sein/VERB/-1/root ich/PRON/1/nsubj zutiefst/ADV/4/advmod dankbar/ADJ/1/xcomp";

    private const string PaperTarget =
        "I/PRON/1/nsubj have/VERB/-1/root a/DET/4/det deep/ADJ/4/amod appreciation/NOUN/1/obj "
        + "for/ADP/4/nmod that/PRON/5/obj";

    // The paper's f-structures and its many-to-many links.
    private static readonly AlignedStructures Paper = new(
        new FStructure(Parse(PaperSource)),
        new FStructure(Parse(PaperTarget)),
        [new(0, 5), new(0, 6), new(1, 1), new(2, 0), new(3, 2), new(3, 3), new(3, 4), new(4, 4)]
    );

    [Fact]
    public void ThePapersRulesAreExtractedAndNoneBreaksContiguity()
    {
        string[] rules = PaperRules(filterCategories: false);
        Assert.Contains("ich ==> i", rules);
        Assert.Contains("sein ==> have, SUBJ to SUBJ, XCOMP to OBJ", rules);
        Assert.Contains("dafür ==> for that", rules);
        Assert.Contains("sein ich ==> i have, XCOMP to OBJ", rules);
        Assert.Contains("zutiefst dankbar ==> a deep appreciation", rules);

        // Both words are linked to "appreciation", so neither has a rule of its own.
        Assert.DoesNotContain(rules, rule => rule.StartsWith("dankbar ==>", StringComparison.Ordinal));
        Assert.DoesNotContain(rules, rule => rule.StartsWith("zutiefst ==>", StringComparison.Ordinal));
    }

    [Fact]
    public void TheCategoryFilterKeepsOnlyTheLargerRule()
    {
        string[] rules = PaperRules(filterCategories: true);
        Assert.DoesNotContain("zutiefst dankbar ==> a deep appreciation", rules);
        Assert.Contains("sein zutiefst dankbar ==> have a deep appreciation, SUBJ to SUBJ", rules);
    }

    [Fact]
    public void TheMostSimilarParsesAreChosen()
    {
        Word[] source = Parse("a/X/1/det b/X/-1/root c/X/1/obj");
        Word[] unlike = Parse("x/X/-1/root y/X/0/det z/X/1/obj");
        Word[] alike = Parse("x/X/1/det y/X/-1/root z/X/1/obj");
        var chosen = AlignedStructures.MostSimilar([source], [unlike, alike], [new(0, 0), new(1, 1), new(2, 2)]);
        Assert.Equal([1, -1, 1], chosen.Target.Units.Select(unit => unit.Parent));
    }

    [Fact]
    public void NoLinkLeavesARuleOfAnyPair()
    {
        var random = new SeededRandom(1);
        for (int trial = 0; trial < 500; trial++)
        {
            int sourceSize = 1 + random.Next(7);
            int targetSize = 1 + random.Next(7);
            var links = new WordLink[random.Next(8)];
            for (int i = 0; i < links.Length; i++)
            {
                links[i] = new WordLink(random.Next(sourceSize), random.Next(targetSize));
            }

            var pair = new AlignedStructures(RandomTree(random, sourceSize), RandomTree(random, targetSize), links);
            foreach (SnippetPair rule in new RuleExtractor(pair, filterCategories: false).Extract())
            {
                AssertContiguous(rule, pair, links);
            }
        }
    }

    private static void AssertContiguous(SnippetPair rule, AlignedStructures pair, WordLink[] links)
    {
        foreach (WordLink link in links)
        {
            Assert.Equal(rule.Source.Contains(link.Source), rule.Target.Contains(link.Target));
        }

        // The source side has one top. The target side may have several, but they hang from one unit.
        Assert.Single(rule.Source, unit => !rule.Source.Contains(pair.Source[unit].Parent));
        IEnumerable<int> parentsOutside = rule.Target.Select(unit => pair.Target[unit].Parent).Except(rule.Target);
        Assert.True(parentsOutside.Count() <= 1);
    }

    /// <summary>A tree in which each unit but the first depends on an earlier one.</summary>
    private static FStructure RandomTree(SeededRandom random, int size)
    {
        List<string> words = ["w/X/-1/dep"];
        for (int unit = 1; unit < size; unit++)
        {
            words.Add($"w/X/{random.Next(unit)}/dep");
        }

        return new FStructure(Parse(string.Join(' ', words)));
    }

    /// <summary>Reads a dependency parse in which each word is written as lemma/tag/head/relation.</summary>
    private static Word[] Parse(string sentence) => [.. sentence.Split(' ').Select(ParseWord)];

    private static Word ParseWord(string text, int position)
    {
        string[] fields = text.Split('/');
        return new Word(
            Form: fields[0],
            Start: position,
            End: position + 1,
            Lemma: fields[0],
            Tag: fields[1],
            FineTag: Word.None,
            Features: Word.None,
            Head: int.Parse(fields[2], CultureInfo.InvariantCulture),
            Relation: fields[3],
            Chunk: Word.Outside
        );
    }

    private static string[] PaperRules(bool filterCategories) =>
        [.. new RuleExtractor(Paper, filterCategories).Extract().Select(Describe)];

    private static string Describe(SnippetPair rule)
    {
        string source = string.Join(' ', rule.Source.Select(unit => Paper.Source[unit].Predicate));
        string target = string.Join(' ', rule.Target.Select(unit => Paper.Target[unit].Predicate));
        string arguments = string.Concat(Paper.OpenArguments(rule).Select(change => $", {change.From} to {change.To}"));
        return $"{source} ==> {target}{arguments}";
    }
}
