using System.Security;

namespace Cluster.EndToEnd.Tests.Service;

[Collection(nameof(ServedModel))]
public sealed class TranslatorsFilesTests(ServedModel served) : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void AMemoryTrainsTheModelThatPlainFilesDo()
    {
        string memory = _folder.Write(
            "memory.tmx",
            [
                "<tmx><body>",
                .. File.ReadLines(served.Toy.Source)
                    .Zip(File.ReadLines(served.Toy.Target))
                    .Select(pair =>
                        $"<tu><tuv xml:lang='EN-us'><seg>{SecurityElement.Escape(pair.First)}</seg></tuv><tuv xml:lang='fr'><seg>{SecurityElement.Escape(pair.Second)}</seg></tuv></tu>"
                    ),
                "</body></tmx>",
            ]
        );

        Mtc.Run(
                "train",
                "--from",
                "en",
                "--to",
                "fr",
                "--corpus",
                memory,
                "--model",
                _folder["model"],
                "--report",
                _folder["report.html"]
            )
            .Succeeded();

        Assert.Equal(
            File.ReadAllText(Path.Combine(served.Toy.Folder, "model.json")),
            File.ReadAllText(Path.Combine(_folder["model"], "model.json"))
        );
        Assert.Contains("<svg", File.ReadAllText(_folder["report.html"]));
    }

    [SkippableFact]
    public void AFolderTranslatedOnTheClusterPassesOutsideTools()
    {
        (string msgfmt, string xmllint) = (Programs.Find("msgfmt"), Programs.Find("xmllint"));
        Directory.CreateDirectory(_folder["in/app"]);
        _folder.Write(
            "in/app/a.po",
            """
            msgid ""
            msgstr "Language: fr\nContent-Type: text/plain; charset=UTF-8\nPlural-Forms: nplurals=2; plural=(n > 1);\n"

            #, c-format
            msgid "%s wants %d book.\n"
            msgid_plural "%s wants %d books.\n"
            msgstr[0] ""
            msgstr[1] ""
            """
        );
        _folder.Write(
            "in/a.xlf",
            """<xliff version="1.2"><file source-language="en"><body><trans-unit id="1"><source>The <g id="1">doctor</g> is here &amp; there.</source></trans-unit></body></file></xliff>"""
        );

        served
            .Node.Run(
                "translate",
                "--api-key",
                ServedModel.Key,
                "--model",
                "model",
                "--input",
                _folder["in"],
                "--output",
                _folder["out"]
            )
            .Succeeded();

        Mtc.Finish(
                Mtc.Describe(
                    msgfmt,
                    "--check",
                    "--use-fuzzy",
                    "--output-file",
                    _folder["a.mo"],
                    _folder["out/app/a.po"]
                )
            )
            .Succeeded();
        Mtc.Finish(Mtc.Describe(xmllint, "--noout", _folder["out/a.xlf"])).Succeeded();
        Assert.Matches("(?s)fuzzy.*%s veut %d", File.ReadAllText(_folder["out/app/a.po"]));
        Assert.Contains(
            """<target state="needs-review-translation" state-qualifier="mt-suggestion">Le <g id="1">médecin</g> est ici""",
            File.ReadAllText(_folder["out/a.xlf"])
        );
    }

    [Fact]
    public void AnExactMatchIsReturnedAsWrittenAndACloseOneGuides()
    {
        string memory = _folder.Write(
            "memory.csv",
            "en,fr",
            "I think that the doctor wants a house.,Je crois que le toubib veut une maison !"
        );

        Assert.Equal(
            [
                "Je crois que le toubib veut une maison !",
                "Je crois que le toubib veut une voiture.",
                "Le médecin est ici.",
            ],
            Mtc.Pipe(
                    "I think that the doctor wants a house.\nI think that the doctor wants a car.\nThe doctor is here.\n",
                    "translate",
                    "--model",
                    served.Toy.Folder,
                    "--memory",
                    memory
                )
                .Succeeded()
                .Lines
        );
    }

    [Fact]
    public void TextInAReportStaysText()
    {
        string text = _folder.Write("<i>.txt", "<script>alert(1)</script> a b c", "d e f g");

        Mtc.Run("score", "--hypothesis", text, "--reference", text, "--report", _folder["report.html"]).Succeeded();

        Assert.Contains("&lt;script&gt;", File.ReadAllText(_folder["report.html"]));
        Assert.DoesNotMatch("<script|<i>", File.ReadAllText(_folder["report.html"]));
    }
}
