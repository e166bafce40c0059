using Cluster.Engine.Text;

namespace Cluster.Engine.Tests.Text;

/// <summary>Brackets that users write into a line, to mark the units of translation.</summary>
public sealed class BracketedLineTests
{
    // Brackets are expected as ranges of tokens, with | between the sentences.
    [Theory]
    [InlineData("en", "I saw [ [ the old ] man ] today", "I saw the old man today", "2-4 2-5")]
    [InlineData("en", "[ Tom's dog ] barks", "Tom's dog barks", "0-3")]
    [InlineData("en", @"a[0] \[ b \] [c]", "a[0] [ b ] [c]", "")]
    [InlineData("en", "[\t[ one two ]\u00A0] three", "one two three", "0-2")]
    [InlineData("en", "We ran [ very fast. They sat ] down.", "We ran very fast. They sat down.", "2-5|0-2")]
    [InlineData("zh", "我有 [ 3个 ] [ Apple Watch ] 。", "我有3个Apple Watch。", "2-4 4-6")]
    [InlineData("en", "a [ b c ] ] d", "a b c d", "")]
    [InlineData("en", "", "", "")]
    public void BracketsLeaveTheTextAndCoverTheTokensOfEachSentence(
        string language,
        string line,
        string text,
        string brackets
    )
    {
        PreparedLine prepared = new TextCodec(language, "fr", tokenized: false, null).Prepare(line, Bracketing.Given);
        Assert.Equal(text, prepared.Text);
        Assert.Equal(brackets, string.Join('|', prepared.Brackets!.Select(Describe)));

        static string Describe(Bracket[] segment) =>
            string.Join(' ', segment.Select(bracket => $"{bracket.Start}-{bracket.End}"));
    }

    [Theory]
    [InlineData("a [ b c", "the [ at character 3 is never closed")]
    [InlineData("[ a b] c", "the [ at character 1 is never closed")]
    [InlineData("a b ] c [", "the ] at character 5 closes nothing")]
    [InlineData("a [ ] b", "the brackets at character 3 hold nothing")]
    public void AMistakeNamesItsPlaceAndCause(string line, string mistake) =>
        Assert.StartsWith(mistake, BracketedLine.Parse(line, unspaced: false).Mistake, StringComparison.Ordinal);
}
