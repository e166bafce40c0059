using System.Text.Json;
using Cluster.Engine.Adaptation;
using Cluster.Engine.Training;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Engine.Tests.Systems;

public sealed class WordGuesserTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly Translator _translator;

    public WordGuesserTests()
    {
        // The verbs show that -en and -s are endings.
        string[] verbs = ["lauf", "sing", "trink", "spring", "schwimm", "tanz"];
        string[] pairs =
        [
            "Holz=wood",
            "Haus=house",
            "Arbeit=work",
            "Zimmer=room",
            "klein=small",
            "wald=forest",
            "Peter=Peter",
            "hier=here",
            .. verbs.SelectMany(
                (verb, index) => (string[])[$"{verb}=v{index}", $"{verb}en=v{index}", $"{verb}s=v{index}"]
            ),
        ];
        Trainer.Train(
            new TrainingJob(
                "de",
                "en",
                new Bitext(
                    "",
                    [.. pairs.Select(pair => pair.Split('=')[0])],
                    [.. pairs.Select(pair => pair.Split('=')[1])]
                )
            )
            {
                Tokenized = true,
                Tune = false,
            },
            _folder["model"],
            new WorkContext()
        );
        _translator = Translator.Open(_folder["model"]);
    }

    [Theory]
    [InlineData("kleinen", "small")]
    [InlineData("Holzhaus", "wood house")]
    [InlineData("Arbeitszimmer", "work room")]
    [InlineData("Kleinholz-Haus", "small wood house")]
    [InlineData("Petersen", "Petersen")]
    [InlineData("Peters", "Peters")]
    [InlineData("Kleinwald", "Kleinwald")]
    [InlineData("HolzHaus", "HolzHaus")]
    [InlineData("Holzhaus2", "Holzhaus2")]
    [InlineData("Holzweg", "Holzweg")]
    public void FormsAndCompoundsAreReadAndNamesAreCopied(string word, string expected) =>
        Assert.Equal(expected + "\n", _translator.Render(0, word, new TranslationSettings()));

    [Fact]
    public void LinksAndTermsKeepToTheRealWords()
    {
        var settings = new TranslationSettings(Format: OutputFormat.Jsonl)
        {
            Glossary = [new TextPair("Arbeitszimmer", "study")],
        };
        var line = JsonElement.Parse(_translator.Render(0, "Holzhaus Xy Arbeitszimmer hier", settings));
        Assert.Equal("wood house Xy study here", line.GetProperty("translation").GetString());
        Assert.Equal("[[0,0],[0,1],[1,2],[2,3],[3,4]]", line.GetProperty("alignment").GetRawText());
    }

    public void Dispose()
    {
        _translator.Dispose();
        _folder.Dispose();
    }
}
