using Cluster.Engine.Text;

namespace Cluster.Engine.Tests.Text;

/// <summary>
/// Learning the usual case of words, taking other capitals off the source, and giving them to the translation.
/// </summary>
public sealed class CaseModelTests
{
    private static readonly string[] Corpus =
    [
        "The dog saw Tom in New York.",
        "The dog likes us.",
        "Please close the door.",
        "I don't have the bill or a new iPhone.",
        "I met Bill.",
        "I paid the bill.",
        "THE DOG!",
        "THE DOG!",
        "Wow, it is OK.",
    ];

    [Theory]
    [InlineData("The dog saw Tom.", "the dog saw Tom .")]
    [InlineData("Tom saw it. “The dog.”", "Tom saw it . “ the dog . ”")]
    [InlineData("THE DOG SAW TOM IN XANADU. WOW!", "the dog saw Tom in XANADU . Wow !")]
    [InlineData("I Don't Have A New iPhone", "I do n't have a new iPhone")]
    [InlineData("Close the Door", "close the door")]
    [InlineData("I met Bill.", "I met Bill .")]
    [InlineData("Tom is in New York.", "Tom is in New York .")]
    [InlineData("US dog", "US dog")]
    [InlineData("NaCl is new.", "NaCl is new .")]
    [InlineData("😀 The dog", Placeholder.Token + " the dog")]
    public void WordsGetTheirUsualCase(string line, string expected) =>
        Assert.Equal(expected, Normalize("en", Corpus, line));

    [Fact]
    public void CapitalsFollowTheLanguage()
    {
        Assert.Equal("die Straße ist groß", Normalize("de", ["Ja, die Straße ist groß."], "DIE STRASSE IST GROß"));
        Assert.Equal("iyi ışık", Normalize("tr", ["Çok iyi ışık."], "İYİ IŞIK"));
        Assert.Equal("l' eau est là", Normalize("fr", ["Oui, l'eau est là."], "L'eau Est Là"));
    }

    [Fact]
    public void AnEmptyCorpusChangesNothing() => Assert.Equal("The Dog", Normalize("en", [], "The Dog"));

    [Theory]
    [InlineData("THE DOG.", "LE CHIEN GROSS.")]
    [InlineData("The Dog.", "Le chien groß.")]
    [InlineData("the dog.", "le chien groß.")]
    [InlineData("OK.", "Le chien groß.")]
    public void CapitalsInGiveCapitalsOut(string line, string expected)
    {
        using var folder = new TempFolder();
        using CaseModel model = Learn("en", Corpus, folder["case"]);
        var codec = new TextCodec("en", "fr", tokenized: false, model);
        TargetToken[] translation =
        [
            .. "le chien groß .".Split(' ').Select(word => new TargetToken(word, TargetToken.NoCopy, [])),
        ];

        Assert.Equal(expected, codec.Restore(codec.Prepare(line), [translation]).Text);
    }

    [Fact]
    public void TheOrderOfTheCorpusDoesNotChangeTheFile()
    {
        using var folder = new TempFolder();
        Learn("en", Corpus, folder["a"]).Dispose();
        Learn("en", Enumerable.Reverse(Corpus), folder["b"]).Dispose();
        Assert.Equal(File.ReadAllBytes(folder["a"]), File.ReadAllBytes(folder["b"]));
    }

    private static CaseModel Learn(string language, IEnumerable<string> corpus, string path)
    {
        CaseModel.Learn(
            [.. corpus.Select(line => new TextSide(language, tokenized: false).Tokenize(line))],
            language,
            path
        );
        return CaseModel.Open(path);
    }

    private static string Normalize(string language, string[] corpus, string line)
    {
        using var folder = new TempFolder();
        using CaseModel model = Learn(language, corpus, folder["case"]);
        string[] tokens = new TextSide(language, tokenized: false).Tokenize(line);
        model.Normalize(tokens);
        return string.Join(' ', tokens);
    }
}
