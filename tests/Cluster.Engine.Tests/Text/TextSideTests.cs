using Cluster.Engine.Text;

namespace Cluster.Engine.Tests.Text;

/// <summary>Tokenising lines of several languages, and finding placeholders in them.</summary>
public sealed class TextSideTests
{
    [Theory]
    [InlineData("en", "I don’t know, it's (maybe) Tom’s.", "I do n't know , it 's ( maybe ) Tom 's .")]
    [InlineData(
        "en",
        "Mr. J. Smith paid $3,000.50 at 10:30 in the U.S.",
        "Mr. J. Smith paid $ 3,000.50 at 10:30 in the U.S."
    )]
    [InlineData("en", "So do I. Try plan B.", "So do I . Try plan B .")]
    [InlineData("en", "Really ? Yes ,a well-known one", "Really ? Yes , a well-known one")]
    [InlineData("en", "Say \"yes\" and/or “no”.", "Say \"￭ yes ￭\" and ￭/￭ or “ no ” .")]
    [InlineData(
        "en",
        "[] ((( ||| a < b R&D &amp; <s> </s> <unk> C++ -5",
        "[] ((( ||| a < b R&D &amp; <s> </s> <unk> C++ -5"
    )]
    [InlineData("en", "a\u00A0b\tc\0d\u2028e \u200B soft\u00ADware", "a b c d e software")]
    [InlineData("fr", "Qu’a-t-il dit\u202F? « Donne-le-moi! »", "Qu' a -t-il dit ? « Donne -le -moi ! »")]
    [InlineData("fr-CA", "Aujourd'hui, peut-être un rendez-vous.", "Aujourd'hui , peut-être un rendez-vous .")]
    [InlineData("it", "L'acqua dell'isola è un po' fredda", "L' acqua dell' isola è un po ￭' fredda")]
    [InlineData("de", "Am 3. Mai z. B. „hier“ bzw. dort.", "Am 3. Mai z. B. „ hier “ bzw. dort .")]
    [InlineData("es", "¿Dónde está? ¡Aquí!", "¿ Dónde está ? ¡ Aquí !")]
    [InlineData("zh-Hans", "我有 3个iPhone, 你呢?", "我 有 3 个 iPhone , 你 呢 ？")]
    [InlineData("und", "他说ok𠀀", "他 说 ok 𠀀")]
    [InlineData("ja", "私のコンピューター。", "私 の コンピューター 。")]
    [InlineData("th", "ไม่ดี มาก", "ไม่ ดี ￮ม า ก")]
    [InlineData("hi", "यह किताब है।", "यह किताब है ।")]
    public void RawTextIsSplit(string language, string line, string tokens) =>
        Assert.Equal(tokens.Split(' '), new TextSide(language, tokenized: false).Tokenize(line));

    [Fact]
    public void TheTargetKeepsItsApostrophes() =>
        Assert.Equal(["l’", "eau"], new TextSide("fr", tokenized: false, isTarget: true).Tokenize("l’eau"));

    [Fact]
    public void TokenisedTextIsLeftAlone() =>
        Assert.Equal(
            ["It", "&apos;s", "a,b", "你好", Placeholder.Token, "{0},"],
            new TextSide("en", tokenized: true).Tokenize(" It  &apos;s\ta,b\u00A0你好 {0} \u200B {0},")
        );

    [Fact]
    public void WordsNeverLookBlank() =>
        Assert.Equal(["a", "b", "c", "d\u200C"], Words.Split("\u3000a\u0085b\0c \u200B\uFEFF d\u200C\r"));

    [Theory]
    [InlineData("{0}")]
    [InlineData("{0:N2}")]
    [InlineData("{{ user.id }}")]
    [InlineData("${name}")]
    [InlineData("%s")]
    [InlineData("%2$s")]
    [InlineData("%-8.2f")]
    [InlineData("%(name)s")]
    [InlineData("%PATH%")]
    [InlineData("https://example.org/a_(b)?c=1&d=%20#e")]
    [InlineData("https://example.org/wiki/北京")]
    [InlineData("www.example.org")]
    [InlineData("first.last+tag@mail.example.org")]
    [InlineData("👩🏽‍💻🇫🇷")]
    [InlineData("1️⃣")]
    [InlineData("￭")]
    [InlineData(Placeholder.Token)]
    public void APlaceholderIsOneToken(string text)
    {
        Assert.Equal(
            ["see", "(", Placeholder.Token, ")", "or", Placeholder.Token, "."],
            new TextSide("en", tokenized: false).Tokenize($"see ({text}) or {text}.")
        );
        Assert.Equal(["见", Placeholder.Token, "。"], new TextSide("zh", tokenized: false).Tokenize($"见{text}。"));
    }

    [Theory]
    [InlineData("100%ig")]
    [InlineData("5% sure")]
    [InlineData("{ a set }")]
    [InlineData("me@home")]
    public void ProseIsNotAPlaceholder(string line) =>
        Assert.DoesNotContain(Placeholder.Token, new TextSide("en", tokenized: false).Tokenize(line));
}
