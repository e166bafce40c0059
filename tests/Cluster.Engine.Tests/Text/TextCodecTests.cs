using System.Globalization;
using Cluster.Engine.Primitives;
using Cluster.Engine.Text;

namespace Cluster.Engine.Tests.Text;

public sealed class TextCodecTests
{
    private static readonly string[] Pieces =
    [
        " ",
        " ",
        " ",
        "  ",
        "\t",
        "\u00A0",
        "\u2028",
        "a",
        "Word",
        "é",
        "l",
        "qu",
        "n't",
        "'s",
        "-vous",
        "Mr",
        "7",
        "12",
        "中",
        "カ",
        "ก",
        "😀",
        "{0}",
        "%s",
        "http://a.b",
        "a@b.c",
        "&amp;",
        "<s>",
        Placeholder.Token,
        .. ".,?!:;…'’\"“”„«»()[]{}<>-—/|&%$#@*=+_¿。，（）￭￮".Select(c => c.ToString()),
    ];

    [Theory]
    [InlineData("en")]
    [InlineData("fr")]
    [InlineData("de")]
    [InlineData("it")]
    [InlineData("zh")]
    [InlineData("th")]
    [InlineData("und")]
    public void CopyingEveryTokenGivesBackTheLine(string language)
    {
        var codec = new TextCodec(language, language, false, null);
        foreach (string line in RandomLines(Pieces))
        {
            Assert.Equal(
                string.Join(' ', Words.Split(line)),
                string.Join(' ', Words.Split(Echo(codec, line, copy: true).Text))
            );
        }
    }

    [Theory]
    [InlineData("en", "fr", false)]
    [InlineData("fr", "de", false)]
    [InlineData("en", "fr", true)]
    public void AnyInputGivesOneLineAndLinksInRange(string from, string to, bool tokenized)
    {
        var codec = new TextCodec(from, to, tokenized, null);
        foreach (
            string line in RandomLines([
                .. Pieces,
                "\0",
                "\r",
                "\n",
                "\u0085",
                "\u200B",
                "\u00AD",
                "\u0301",
                "\uFE0F",
                "\u200D",
                "\uD83D",
                "\uFFFE",
                "\U000E0001",
            ])
        )
        {
            Assert.All(codec.Prepare(line).Segments.SelectMany(segment => segment), token =>
                Assert.Equal([token], Words.Split(token))
            );
            RestoredLine restored = Echo(codec, line, copy: line.Length % 2 == 0);
            Assert.DoesNotContain(restored.Text, c => c != ' ' && Characters.IsSeparator(c));
            Assert.Equal(restored.Alignment.Distinct().OrderBy(link => (link.Source, link.Target)), restored.Alignment);
            Assert.All(restored.Alignment, link =>
            {
                Assert.InRange(
                    link.Source,
                    0,
                    line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Length - 1
                );
                Assert.InRange(link.Target, 0, restored.Text.Split(' ').Length - 1);
            });
        }
    }

    [Theory]
    [InlineData("en", "He said: \"I don't owe $5 (or 10%), and/or the dogs' bone—really...\"")]
    [InlineData("fr", "Qu'a-t-il dit ? « Donne-le-moi ! » C'est 5 % de 10 €.")]
    [InlineData("de", "Er sagt: „Ja“, »nein« und “vielleicht” – Ein- und Ausgang.")]
    [InlineData("es", "¿Dónde está? ¡Aquí!")]
    [InlineData("zh", "他说：“我有3个iPhone和New York的书。”")]
    [InlineData("th", "ไม่ดี มาก")]
    public void TheModelsTokensAloneGiveBackWellSpacedText(string language, string line) =>
        Assert.Equal(line, Echo(new TextCodec(language, language, false, null), line, copy: false).Text);

    [Theory]
    [InlineData("[] [X,1] ((( | ||| a < b R&D &amp; * = <s> </s> <unk> NULL")]
    [InlineData("mW NaCl iPhone {0}px %d%% '{name}' a|||b f(x)")]
    public void CopiedSyntaxKeepsItsSpacingInAnyLanguage(string line) =>
        Assert.All(["fr", "de", "zh"], to =>
            Assert.Equal(line, Echo(new TextCodec("en", to, false, null), line, copy: true).Text)
        );

    // In a translation, "=2" copies source token 2 and "mot=2" is a word aligned to it.
    [Theory]
    [InlineData("en", "fr", "Is it Xyz?", "est=0 -ce=1 =2 ?=3", "Est-ce Xyz ?", "0-0 1-0 2-1 2-2")]
    [InlineData("en", "fr", "iPhone sales", "=0 vendu=1", "iPhone vendu", "0-0 1-1")]
    [InlineData("en", "fr", "{0}'s car", "voiture=2 de=1 =0", "Voiture de {0}", "0-1 0-2 1-0")]
    [InlineData("en", "fr", "Hi😀 you", "salut=0 =1 toi=2", "Salut😀 toi", "0-0 1-1")]
    [InlineData("en", "fr", "😀 Hi", "=0 salut=1", "😀 Salut", "0-0 1-1")]
    [InlineData("en", "es", "Where?", "¿=1 dónde=0 ?=1", "¿Dónde?", "0-0")]
    [InlineData("en", "de", "“Yes”", "=0 ja=1 =2", "“Ja”", "0-0")]
    [InlineData("en", "zh", "I like Xyz Abc.", "我=0 喜=1 欢=1 =2 =3 。=4", "我喜欢Xyz Abc。", "0-0 1-1 1-2 2-3 3-4")]
    [InlineData("zh", "en", "我有3只猫。", "we=0 have=1 =2 =4 .=5", "We have 3 猫.", "0-0 1-1 2-2 4-3 5-3")]
    public void OutputIsSpacedCasedAndAligned(
        string from,
        string to,
        string line,
        string translation,
        string text,
        string links
    )
    {
        var codec = new TextCodec(from, to, false, null);
        PreparedLine prepared = codec.Prepare(line);
        RestoredLine restored = codec.Restore(
            prepared,
            [
                [
                    .. translation
                        .Split(' ')
                        .Select(token =>
                        {
                            int source = int.Parse(token.Split('=')[1], CultureInfo.InvariantCulture);
                            return token[0] == '='
                                ? new TargetToken(prepared.Segments[0][source], source, [source])
                                : new TargetToken(token.Split('=')[0], -1, [source]);
                        }),
                ],
            ]
        );
        Assert.Equal((text, links), (restored.Text, string.Join(' ', restored.Alignment)));
    }

    [Theory]
    [InlineData(
        "en",
        "Mr. Li left. \"Why?\" she asked. \"Go!\" Then 3.5 more",
        "Mr. Li left .|\"￭ Why ? ￭\" she asked .|\"￭ Go ! ￭\"|Then 3.5 more"
    )]
    [InlineData("fr", "« Oui ! » Il part.", "« Oui ! »|Il part .")]
    [InlineData("de", "„Ja.“ Am 3. Mai.", "„ Ja . “|Am 3. Mai .")]
    [InlineData("zh", "好。“是！”对", "好 。|“ 是 ！ ”|对")]
    public void SentencesAreSplit(string language, string line, string segments) =>
        Assert.Equal(
            segments.Split('|'),
            new TextCodec(language, "en", false, null)
                .Prepare(line)
                .Segments.Select(segment => string.Join(' ', segment))
        );

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void LongLinesAreCutAtPunctuationAndBlankOnesHaveNoSegments(bool tokenized)
    {
        var codec = new TextCodec("en", "de", tokenized, null);
        string line = string.Join(' ', Enumerable.Repeat("a b c d e f ,", 800)),
            word = new('x', 100_000);
        Assert.All(codec.Prepare(line).Segments, segment =>
            Assert.Equal((true, ","), (segment.Length <= 200, segment[^1]))
        );
        Assert.Equal(line, Echo(codec, line, copy: true).Text);
        Assert.Equal(word, Echo(codec, word, copy: true).Text);
        Assert.Equal(
            [200, 200, 1],
            codec.Prepare(string.Join(' ', Enumerable.Repeat("w", 401))).Segments.Select(segment => segment.Length)
        );
        Assert.Empty(codec.Prepare(" \t\u00A0\u200B").Segments);
        Assert.Equal("", Echo(codec, " ", copy: true).Text);
    }

    [Fact]
    public void TokenisedLinesAreLeftAsTheyAre()
    {
        var codec = new TextCodec("en", "zh", true, null);
        Assert.Single(codec.Prepare("Yes . No .").Segments);
        RestoredLine restored = Echo(codec, "it  &apos;s 你好 ￭, {0} .", copy: false);
        Assert.Equal(
            ("it &apos;s 你好 ￭, {0} .", "0-0 1-1 2-2 3-3 4-4 5-5"),
            (restored.Text, string.Join(' ', restored.Alignment))
        );
    }

    private static IEnumerable<string> RandomLines(string[] pieces)
    {
        var random = new SeededRandom(1);
        return Enumerable
            .Range(0, 10_000)
            .Select(_ =>
                string.Concat(Enumerable.Range(0, random.Next(12)).Select(_ => pieces[random.Next(pieces.Length)]))
            );
    }

    // Translates each token as itself: as an unknown word that is copied, or as a word that the model knows.
    private static RestoredLine Echo(TextCodec codec, string line, bool copy)
    {
        PreparedLine prepared = codec.Prepare(line);
        return codec.Restore(
            prepared,
            [
                .. prepared.Segments.Select(segment =>
                    segment
                        .Select((token, i) => new TargetToken(token, copy || token == Placeholder.Token ? i : -1, [i]))
                        .ToArray()
                ),
            ]
        );
    }
}
