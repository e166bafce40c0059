using Cluster.Engine.Primitives;
using Cluster.Engine.Systems.Patterns.Notation;
using Cluster.Engine.Text;

namespace Cluster.Engine.Tests.Systems.Patterns;

public sealed class PatternNotationTests
{
    /// <summary>
    /// Tokens that look like the notation's own syntax or that a tokeniser would split, and a few plain ones.
    /// </summary>
    private static readonly string[] AwkwardTokens =
        """NP X * = ; -> <- : a:1 " \ # l' ￭" 10:30 local 猫 chat . I | learned""".Split(' ');

    [Theory]
    [InlineData("to leave * = de quitter *", "leave:V:99 NP -> VP:99 ; VP:99 <- quitter:V:99 NP")]
    [InlineData("to be year:* old = d’avoir an:*", "be:V:99 year:NP old -> VP:99 ; VP:99 <- avoir:V:99 an:NP")]
    [InlineData("*1 's *2 = *2 de *1 ; 0.5", "NP:1 \"'s\" NP:2 -> X ; X <- NP:2 de NP:1 ; 0.5")]
    [InlineData("to Paris = à Paris", "to Paris -> X ; X <- à Paris")]
    [InlineData("want to V:* = vouloir V:*", "want to V -> X ; X <- vouloir V")]
    [InlineData(
        "NP:1:*AGRS VP:1:*AGRS → S:1 S:1 ← NP:1:*AGRS VP:1:*AGRS",
        "NP:1:*AGRS VP:1:*AGRS -> S:1 ; S:1 <- NP:1:*AGRS VP:1:*AGRS"
    )]
    [InlineData("I:1 -> NP:1; NP:1 <- je:1", "\"I\":1 -> NP:1 ; NP:1 <- je:1")]
    [InlineData("leave:V:1 house:NP -> VP:1 ; VP:1 <- V:1 NP", "leave:V:1 house:NP -> VP:1 ; VP:1 <- V:1 NP")]
    public void EachNotationReadsAsItsFormalPattern(string line, string formal)
    {
        Assert.Equal(formal, PatternWriter.Write(Read(line).All.Single()));
        Assert.Equal(formal, PatternWriter.Write(Read(formal).All.Single()));
    }

    [Theory]
    [InlineData("the cat", "line 1: This is no pattern")]
    [InlineData("# two\n\na * b = c", "line 3: NP is linked to nothing in the target")]
    [InlineData("a -> N ; N <- b ; heavy", "'heavy' is no weight")]
    [InlineData("a -> n ; N <- b", "'n' is no nonterminal")]
    [InlineData("a = ", "A side is empty")]
    [InlineData("N:1:+A-A b -> NP ; NP <- N:1", "both sets and clears")]
    [InlineData("N:1:*G V:2:*H -> S ; S <- N:1 V:2", "*G is not declared")]
    [InlineData("N:1:*AGRS V:2 -> S ; S <- N:1 V:2", "needs exactly one partner")]
    [InlineData(
        "A:1 -> B:1 ; B:1 <- A:1\nB:1 -> C:1 ; C:1 <- B:1 x\nC:1 -> A:1 ; A:1 <- C:1",
        "line 3: The pattern makes a cycle with line 1 and line 2: C -> A -> B -> C"
    )]
    public void AMistakeIsNamedWithItsLine(string lines, string message) =>
        Assert.Contains(message, Assert.Throws<MtcException>(() => Read(lines)).Message);

    [Fact]
    public void AnyTokensAreWrittenSoThatTheyReadBack()
    {
        var random = new SeededRandom(1);
        for (int trial = 0; trial < 2000; trial++)
        {
            Pattern pattern = PatternLinker.Link(RandomRule(random), RandomRule(random));
            pattern = pattern with { IsLearned = true, Weight = -0.25f };

            Pattern read = Read(PatternWriter.Write(pattern)).All.Single();

            Assert.Equal(pattern.Source.Elements, read.Source.Elements);
            Assert.Equal(pattern.Target.Elements, read.Target.Elements);
            Assert.True(read.IsLearned);
            Assert.Equal(-0.25f, read.Weight);
        }
    }

    /// <summary>A rule of two to four awkward words.</summary>
    private static Side RandomRule(SeededRandom random)
    {
        var words = new Element[2 + random.Next(3)];
        for (int place = 0; place < words.Length; place++)
        {
            words[place] = Element.Word(AwkwardTokens[random.Next(AwkwardTokens.Length)]);
        }

        return new Side(Element.Nonterminal(Pattern.AnySymbol), words);
    }

    private static PatternSet Read(string lines)
    {
        var set = new PatternSet(
            new TextSide("en", tokenized: false),
            new TextSide("fr", tokenized: false, isTarget: true)
        );
        set.Read(lines.Split('\n'), "patterns");
        return set;
    }
}
