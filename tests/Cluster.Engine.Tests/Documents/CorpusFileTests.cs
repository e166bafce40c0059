using System.Text;
using Cluster.Engine.Documents;

namespace Cluster.Engine.Tests.Documents;

/// <summary>Reading pairs from translators' files, in every format that holds them.</summary>
public sealed class CorpusFileTests
{
    private static readonly CorpusPair[] Pairs =
    [
        new("Tea, \"hot\" & sweet", "Thé; « chaud » & sucré"),
        new("=1+1 is two", "=1+1 fait deux"),
    ];

    // Each holds the two pairs, and most hold entries to skip.
    private static readonly Dictionary<string, SampleFile> Files = new()
    {
        ["a.tmx"] = new(
            """
            <?xml version="1.0"?><!DOCTYPE tmx SYSTEM "tmx14.dtd">
            <tmx version="1.4"><header srclang="EN-US"/><body>
            <tu>
              <tuv xml:lang="fr_FR"><seg>Thé; « chaud » &amp; sucré</seg></tuv>
              <tuv xml:lang="EN-US"><note>x</note>
                <seg>Tea, <bpt i="1">&lt;b></bpt>"hot"<ept i="1">&lt;/b></ept> &amp; sweet</seg></tuv>
            </tu>
            <tu>
              <tuv lang="en"><seg>=1+1 is
                two</seg></tuv>
              <tuv lang="de"><seg>zwei</seg></tuv>
              <tuv lang="FR"><seg><![CDATA[=1+1 fait deux]]></seg></tuv>
            </tu>
            <tu><tuv xml:lang="en"><seg>alone</seg></tuv></tu>
            </body></tmx>
            """,
            Skipped: 1
        ),
        ["a.xlf"] = new(
            """
            <xliff version="1.2"><file source-language="en-GB" target-language="fr-CA"><body>
            <group><trans-unit>
              <source>Tea, <g id="1">"hot"</g> &amp; sweet</source><target>Thé; « chaud » &amp; sucré</target>
              <alt-trans><target>non</target></alt-trans>
            </trans-unit></group>
            <trans-unit><source>=1+1 is two</source><target state="final">=1+1 fait deux</target></trans-unit>
            <trans-unit><source>a</source><target state="needs-review-translation">b</target></trans-unit>
            <trans-unit><source>c</source></trans-unit>
            </body></file></xliff>
            """,
            Skipped: 2
        ),
        ["b.xliff"] = new(
            """
            <xliff version="2.1" xmlns="urn:oasis:names:tc:xliff:document:2.0" srcLang="fr" trgLang="en"><file><unit>
            <segment><source>Thé; « chaud » &amp; sucré</source><target>Tea, "hot" &amp; sweet</target></segment>
            <segment state="final"><source>=1+1 fait deux</source><target>=1+1 is two</target></segment>
            </unit></file></xliff>
            """,
            Skipped: 0
        ),
        ["a.po"] = new(
            """
            msgid ""
            msgstr "Language: fr_FR\n"

            msgid "Tea, \"hot\" "
            "& sweet"
            msgstr "Thé; « chaud » & sucré"

            #, fuzzy, c-format
            msgid "a"
            msgstr "b"

            msgid "=1+1 is two"
            msgstr "=1+1 fait deux"

            msgid "c"
            msgstr ""

            #~ msgid "d"
            #~ msgstr "e"
            """,
            Skipped: 3
        ),
        ["a.tbx"] = new(
            """
            <martif><text><body>
            <termEntry>
              <langSet xml:lang="en"><tig><term>Tea, "hot" &amp; sweet</term></tig></langSet>
              <langSet xml:lang="fr">
                <tig><term>non</term><termNote type="administrativeStatus">deprecatedTerm-admn-sts</termNote></tig>
                <tig><term>Thé; « chaud » &amp; sucré</term></tig>
              </langSet>
            </termEntry>
            <termEntry>
              <langSet xml:lang="en"><tig><term>=1+1 is two</term></tig></langSet>
              <langSet xml:lang="fr"><tig><term>=1+1 fait deux</term></tig></langSet>
            </termEntry>
            </body></text></martif>
            """,
            Skipped: 0
        ),
        ["a.csv"] = new(
            "en,fr\n\"Tea, \"\"hot\"\" & sweet\",Thé; « chaud » & sucré\n\"=1+1 is\ntwo\",=1+1 fait deux\n",
            Skipped: 0
        ),
        ["b.csv"] = new(
            """
            Our menu;;
            ;;
            Id;French;English (US)
            1;"Thé; « chaud » & sucré";"Tea, ""hot"" & sweet"
            ;;
            2;=1+1 fait deux;=1+1 is two
            3;;alone

            """,
            Skipped: 1
        ),
        ["a.tsv"] = new("Tea, \"hot\" & sweet\tThé; « chaud » & sucré\n=1+1 is two\t=1+1 fait deux", Skipped: 0),
    };

    public static TheoryData<string> Names => [.. Files.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void EveryFormatGivesTheSamePairsHoweverItIsSaved(string name)
    {
        using var folder = new TempFolder();
        string text = Files[name].Text;
        Check(Encoding.UTF8.GetBytes(text));
        Check(Encoding.UTF8.GetBytes("\uFEFF" + text.ReplaceLineEndings("\r\n")));
        string decomposed = text.Normalize(NormalizationForm.FormD).Replace("é", "e\u0301", StringComparison.Ordinal);
        Check(Encoding.BigEndianUnicode.GetBytes("\uFEFF" + decomposed));
        Check(Encoding.Latin1.GetBytes(text), "windows-1252");

        // That last file cannot be read unless its encoding is named.
        var error = Assert.Throws<MtcException>(() => CorpusFiles.Read([folder[name]], Samples.Languages, null));
        Assert.Contains("--encoding", error.Message);

        void Check(byte[] bytes, string? encoding = null)
        {
            File.WriteAllBytes(folder[name], bytes);
            var corpus = CorpusFiles.Read([folder.Root], Samples.Languages, encoding);
            Assert.Equal(Pairs, corpus.Pairs);
            Assert.Equal(Files[name].Skipped, corpus.Skipped.Values.Sum());
        }
    }

    [Fact]
    public void ResourceFilesArePairedByNameAndKey()
    {
        using var folder = new TempFolder();
        folder.Write("Strings.resx", Resx(Data("a", Pairs[0].Source), Data("b", Pairs[1].Source), Data("c", "alone")));
        folder.Write("Strings.fr-FR.resx", Resx(Data("b", Pairs[1].Target), Data("a", Pairs[0].Target)));
        folder.Write("Strings.de.resx", Resx(Data("a", "Tee")));

        Assert.Equal(Pairs, CorpusFiles.Read([folder.Root], Samples.Languages, null).Pairs);

        static string Resx(params string[] entries) => $"<root>{string.Concat(entries)}</root>";

        static string Data(string key, string text) =>
            $"<data name='{key}'><value>{Document.EscapeMarkup(text)}</value></data>";
    }

    [Fact]
    public void AMemoryOfOtherLanguagesNamesThem()
    {
        using var folder = new TempFolder();
        string memory = folder.Write("a.tmx", Files["a.tmx"].Text);

        var error = Assert.Throws<MtcException>(() => CorpusFiles.Read([memory], new LanguagePair("en", "it"), null));

        Assert.Contains("fr_FR", error.Message);
        Assert.EndsWith("Check --from and --to.", error.Message);
        Assert.DoesNotContain("--", error.MessageFor(Audience.Library));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void AMutatedFileGivesPairsOrAnErrorThatNamesIt(string name)
    {
        using var folder = new TempFolder();
        Mutations.Check(name, Encoding.UTF8.GetBytes(Files[name].Text), bytes =>
        {
            File.WriteAllBytes(folder[name], bytes);
            CorpusFiles.Read([folder[name]], Samples.Languages, null);
        });
    }

    private sealed record SampleFile(string Text, int Skipped);
}
