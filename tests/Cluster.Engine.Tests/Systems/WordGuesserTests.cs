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
        List<TextPair> pairs =
        [
            new("Holz", "wood"),
            new("Haus", "house"),
            new("Arbeit", "work"),
            new("Zimmer", "room"),
            new("klein", "small"),
            new("wald", "forest"),
            new("Peter", "Peter"),
            new("hier", "here"),
        ];

        // The verbs show that -en and -s are endings.
        string[] verbs = ["lauf", "sing", "trink", "spring", "schwimm", "tanz"];
        foreach ((int index, string verb) in verbs.Index())
        {
            pairs.Add(new TextPair(verb, $"v{index}"));
            pairs.Add(new TextPair($"{verb}en", $"v{index}"));
            pairs.Add(new TextPair($"{verb}s", $"v{index}"));
        }

        var corpus = new Bitext("", pairs.ConvertAll(pair => pair.Source), pairs.ConvertAll(pair => pair.Target));
        var job = new TrainingJob("de", "en", corpus) { Tokenized = true, Tune = false };
        Trainer.Train(job, _folder["model"], new WorkContext());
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
