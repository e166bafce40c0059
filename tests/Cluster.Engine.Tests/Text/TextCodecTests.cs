using System.Globalization;
using System.Text;
using Cluster.Engine.Primitives;
using Cluster.Engine.Text;

namespace Cluster.Engine.Tests.Text;

/// <summary>Taking lines apart into a model's tokens, and joining tokens into well-spaced lines again.</summary>
public sealed class TextCodecTests
{
    // Random lines are made of these. The plain space is there three times, to make it common.
    private static readonly string[] Pieces =
    [
        .. " | | |  |\t|\u00A0|\u2028".Split('|'),
        .. "a Word é l qu n't 's -vous Mr 7 12 中 カ ก 😀 {0} %s http://a.b a@b.c &amp; <s>".Split(' '),
        Placeholder.Token,
        .. ".,?!:;…'’\"“”„«»()[]{}<>-—/|&%$#@*=+_¿。，（）￭￮".Select(c => c.ToString()),
    ];

    // Control characters, invisible ones, an accent with no letter, half a surrogate pair and a noncharacter.
    private static readonly string[] OddPieces =
        "\0 \r \n \u0085 \u200B \u00AD \u0301 \uFE0F \u200D \uD83D \uFFFE \U000E0001".Split(' ');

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
        var codec = new TextCodec(language, language, tokenized: false, sourceCase: null);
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
        foreach (string line in RandomLines([.. Pieces, .. OddPieces]))
        {
            IEnumerable<string> tokens = codec.Prepare(line).Segments.SelectMany(segment => segment);
            Assert.All(tokens, token => Assert.Equal([token], Words.Split(token)));

            RestoredLine restored = Echo(codec, line, copy: line.Length % 2 == 0);
            Assert.DoesNotContain(restored.Text, c => c != ' ' && Characters.IsSeparator(c));
            Assert.Equal(restored.Alignment.Distinct().OrderBy(link => (link.Source, link.Target)), restored.Alignment);

            int sourceWords = line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Length;
            int targetWords = restored.Text.Split(' ').Length;
            Assert.All(restored.Alignment, link => Assert.InRange(link.Source, 0, sourceWords - 1));
            Assert.All(restored.Alignment, link => Assert.InRange(link.Target, 0, targetWords - 1));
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
        Assert.Equal(
            line,
            Echo(new TextCodec(language, language, tokenized: false, sourceCase: null), line, copy: false).Text
        );

    [Theory]
    [InlineData("[] [X,1] ((( | ||| a < b R&D &amp; * = <s> </s> <unk> NULL")]
    [InlineData("mW NaCl iPhone {0}px %d%% '{name}' a|||b f(x)")]
    public void CopiedSyntaxKeepsItsSpacingInAnyLanguage(string line) =>
        Assert.All(["fr", "de", "zh"], to =>
            Assert.Equal(line, Echo(new TextCodec("en", to, tokenized: false, sourceCase: null), line, copy: true).Text)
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
        var codec = new TextCodec(from, to, tokenized: false, sourceCase: null);
        PreparedLine prepared = codec.Prepare(line);
        TargetToken[] tokens = [.. translation.Split(' ').Select(token => ParseToken(token, prepared.Segments[0]))];

        RestoredLine restored = codec.Restore(prepared, [tokens]);

        Assert.Equal(text, restored.Text);
        Assert.Equal(links, string.Join(' ', restored.Alignment));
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
    public void SentencesAreSplit(string language, string line, string segments)
    {
        PreparedLine prepared = new TextCodec(language, "en", tokenized: false, sourceCase: null).Prepare(line);
        Assert.Equal(segments.Split('|'), prepared.Segments.Select(segment => string.Join(' ', segment)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void LongLinesAreCutAtPunctuationAndBlankOnesHaveNoSegments(bool tokenized)
    {
        var codec = new TextCodec("en", "de", tokenized, null);

        string clauses = string.Join(' ', Enumerable.Repeat("a b c d e f ,", 800));
        IReadOnlyList<string[]> segments = codec.Prepare(clauses).Segments;
        Assert.All(segments, segment => Assert.InRange(segment.Length, 1, 200));
        Assert.All(segments, segment => Assert.Equal(",", segment[^1]));
        Assert.Equal(clauses, Echo(codec, clauses, copy: true).Text);

        string longWord = new('x', 100_000);
        Assert.Equal(longWord, Echo(codec, longWord, copy: true).Text);

        string unpunctuated = string.Join(' ', Enumerable.Repeat("w", 401));
        Assert.Equal([200, 200, 1], codec.Prepare(unpunctuated).Segments.Select(segment => segment.Length));

        Assert.Empty(codec.Prepare(" \t\u00A0\u200B").Segments);
        Assert.Equal("", Echo(codec, " ", copy: true).Text);
    }

    [Fact]
    public void TokenisedLinesAreLeftAsTheyAre()
    {
        var codec = new TextCodec("en", "zh", tokenized: true, sourceCase: null);
        Assert.Single(codec.Prepare("Yes . No .").Segments);
        RestoredLine restored = Echo(codec, "it  &apos;s 你好 ￭, {0} .", copy: false);
        Assert.Equal("it &apos;s 你好 ￭, {0} .", restored.Text);
        Assert.Equal("0-0 1-1 2-2 3-3 4-4 5-5", string.Join(' ', restored.Alignment));
    }

    private static TargetToken ParseToken(string notation, string[] source)
    {
        string[] parts = notation.Split('=');
        string word = parts[0];
        int index = int.Parse(parts[1], CultureInfo.InvariantCulture);
        return word.Length == 0
            ? new TargetToken(source[index], CopyOf: index, [index])
            : new TargetToken(word, TargetToken.NoCopy, [index]);
    }

    private static IEnumerable<string> RandomLines(string[] pieces)
    {
        var random = new SeededRandom(1);
        for (int count = 0; count < 10_000; count++)
        {
            var line = new StringBuilder();
            int length = random.Next(12);
            for (int i = 0; i < length; i++)
            {
                line.Append(pieces[random.Next(pieces.Length)]);
            }

            yield return line.ToString();
        }
    }

    /// <summary>
    /// Translates each token as itself: as an unknown word that is copied, or as a word that the model knows.
    /// </summary>
    private static RestoredLine Echo(TextCodec codec, string line, bool copy)
    {
        PreparedLine prepared = codec.Prepare(line);
        return codec.Restore(prepared, [.. prepared.Segments.Select(segment => segment.Select(EchoToken).ToArray())]);

        TargetToken EchoToken(string token, int index)
        {
            bool isCopied = copy || token == Placeholder.Token;
            return new TargetToken(token, isCopied ? index : TargetToken.NoCopy, [index]);
        }
    }
}
