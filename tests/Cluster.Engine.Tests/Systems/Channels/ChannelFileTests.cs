using Cluster.Engine.Systems.Common;
using Cluster.Engine.Systems.Grammatical.Grammars;
using Cluster.Engine.Text;

namespace Cluster.Engine.Tests.Systems.Channels;

/// <summary>
/// Checks the readers of the grammars and lexicons that users write, and the messages for their mistakes.
/// </summary>
public sealed class ChannelFileTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void AGrammarHasAlternativesTerminalsMarksAndATagMap()
    {
        WrittenGrammar grammar = ReadGrammar(
            "# A comment",
            "S→NP VP|[NP \"a|b\" 的]",
            "",
            "  | 'x' N'",
            "NOUN => N | Loc"
        );
        Assert.Equal(
            ["S True NP VP", "S False NP \"a|b\" 的", "S True 'x' N'", "NOUN => N | Loc"],
            grammar.Fingerprint
        );
        Assert.Equal(["N", "Loc"], grammar.TagMap[0].TargetTags);
    }

    [Theory]
    [InlineData("NP N Mod N", "There is no ->")]
    [InlineData("N P -> N", "must be one symbol")]
    [InlineData("NP -> N |", "empty alternative")]
    [InlineData("NP -> N [ Mod ] N", "round a whole alternative")]
    [InlineData("NP -> N \"de N", "not closed")]
    [InlineData("NP -> N -> Prn", "second ->")]
    [InlineData("NOUN => \"x\"", "Only tags")]
    public void AMistakeInAGrammarNamesItsLine(string line, string cause)
    {
        string message = Assert.Throws<MtcException>(() => ReadGrammar("S -> NP", "# Next", line)).Message;
        Assert.StartsWith($"{_folder["file"]}, line 3: ", message);
        Assert.Contains(cause, message);
    }

    [Fact]
    public void ALexiconsTagAndProbabilityAreBothOptional() =>
        Assert.Equal(
            [
                new("a", "x", null, null),
                new("b c", "y", "N", null),
                new("d", "z", null, 0.5f),
                new("e", "z", "V", 0.25f),
                new("the", "", null, null),
            ],
            ReadLexicon("a\tx", "b c\ty\tN\t", "d\tz\t0,5", "e \t z\tV 0.25", "the\t")
        );

    [Theory]
    [InlineData("a x", "no tab")]
    [InlineData("\tx", "no source")]
    [InlineData("a\tx\tN\t1.5", "'1.5' is not a probability")]
    [InlineData("a\tx\t0.5\tN", "'N' is not a probability")]
    [InlineData("a\tx\tN\t0.5\tmore", "too many fields")]
    public void AMistakeInALexiconNamesItsLine(string line, string cause)
    {
        string message = Assert.Throws<MtcException>(() => ReadLexicon("b\ty", line)).Message;
        Assert.StartsWith($"{_folder["file"]}, line 2: ", message);
        Assert.Contains(cause, message);
    }

    private WrittenGrammar ReadGrammar(params string[] lines) =>
        GrammarFile.Read(_folder.Write("file", lines), null, _ => { });

    private List<LexiconLine> ReadLexicon(params string[] lines)
    {
        string path = _folder.Write("file", lines);
        var source = new TextSide("en", false);
        var target = new TextSide("fr", false);
        return LexiconFile.Read(path, encoding: null, source, target, note: _ => { });
    }
}
