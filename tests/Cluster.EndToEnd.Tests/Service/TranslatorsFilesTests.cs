using System.Security;

namespace Cluster.EndToEnd.Tests.Service;

/// <summary>The files that translators work with: memories, PO and XLIFF documents, and HTML reports.</summary>
[Collection(nameof(ServedModel))]
public sealed class TranslatorsFilesTests(ServedModel served) : IDisposable
{
    private const string PoWithPlurals = """
        msgid ""
        msgstr "Language: fr\nContent-Type: text/plain; charset=UTF-8\nPlural-Forms: nplurals=2; plural=(n > 1);\n"

        #, c-format
        msgid "%s wants %d book.\n"
        msgid_plural "%s wants %d books.\n"
        msgstr[0] ""
        msgstr[1] ""
        """;

    private const string XliffWithMarkup =
        """<xliff version="1.2"><file source-language="en"><body><trans-unit id="1">"""
        + """<source>The <g id="1">doctor</g> is here &amp; there.</source>"""
        + "</trans-unit></body></file></xliff>";

    private readonly TempFolder _folder = new();

    private string Report => _folder["report.html"];

    [Fact]
    public void AMemoryTrainsTheModelThatPlainFilesDo()
    {
        IEnumerable<string> units = File.ReadLines(served.Toy.Source).Zip(File.ReadLines(served.Toy.Target), TmxUnit);
        string memory = _folder.Write("memory.tmx", ["<tmx><body>", .. units, "</body></tmx>"]);
        string model = _folder["model"];

        Mtc.Run($"train --from en --to fr --corpus {memory} --model {model} --report {Report}").Succeeded();

        Assert.Equal(ManifestOf(served.Toy.Folder), ManifestOf(model));
        Assert.Contains("<svg", File.ReadAllText(Report));
    }

    [SkippableFact]
    public void AFolderTranslatedOnTheClusterPassesOutsideTools()
    {
        string msgfmt = Programs.Find("msgfmt");
        string xmllint = Programs.Find("xmllint");
        Directory.CreateDirectory(_folder["in/app"]);
        _folder.Write("in/app/a.po", PoWithPlurals);
        _folder.Write("in/a.xlf", XliffWithMarkup);

        served.Run($"translate --model model --input {_folder["in"]} --output {_folder["out"]}").Succeeded();

        // Each format has its way to mark a translation that a person should review.
        string po = _folder["out/app/a.po"];
        Programs.Run($"{msgfmt} --check --use-fuzzy --output-file {_folder["a.mo"]} {po}").Succeeded();
        Assert.Matches("(?s)fuzzy.*%s veut %d", File.ReadAllText(po));

        string xliff = _folder["out/a.xlf"];
        const string Target = """<target state="needs-review-translation" state-qualifier="mt-suggestion">""";
        Programs.Run($"{xmllint} --noout {xliff}").Succeeded();
        Assert.Contains($"""{Target}Le <g id="1">médecin</g> est ici""", File.ReadAllText(xliff));
    }

    [Fact]
    public void AnExactMatchIsReturnedAsWrittenAndACloseOneGuides()
    {
        const string Exact = "I think that the doctor wants a house.";
        const string Close = "I think that the doctor wants a car.";
        const string Unrelated = "The doctor is here.";
        const string Remembered = "Je crois que le toubib veut une maison !";
        string memory = _folder.Write("memory.csv", "en,fr", $"{Exact},{Remembered}");

        string input = $"{Exact}\n{Close}\n{Unrelated}\n";
        Outcome translated = Mtc.Pipe(input, $"translate --model {served.Toy.Folder} --memory {memory}").Succeeded();

        Assert.Equal([Remembered, "Je crois que le toubib veut une voiture.", "Le médecin est ici."], translated.Lines);
    }

    [Fact]
    public void TextInAReportStaysText()
    {
        // Both the file's name and its text look like markup.
        string text = _folder.Write("<i>.txt", "<script>alert(1)</script> a b c", "d e f g");

        Mtc.Run($"score --hypothesis {text} --reference {text} --report {Report}").Succeeded();

        string html = File.ReadAllText(Report);
        Assert.Contains("&lt;script&gt;", html);
        Assert.DoesNotMatch("<script|<i>", html);
    }

    public void Dispose() => _folder.Dispose();

    /// <summary>A manifest holds every weight, and the checksum of every part.</summary>
    private static string ManifestOf(string model) => File.ReadAllText(Path.Combine(model, "model.json"));

    /// <summary>The English side's tag has a region and unusual case, and must still match <c>--from en</c>.</summary>
    private static string TmxUnit(string english, string french) =>
        $"<tu>{TmxVariant("EN-us", english)}{TmxVariant("fr", french)}</tu>";

    private static string TmxVariant(string language, string text) =>
        $"<tuv xml:lang='{language}'><seg>{SecurityElement.Escape(text)}</seg></tuv>";
}
