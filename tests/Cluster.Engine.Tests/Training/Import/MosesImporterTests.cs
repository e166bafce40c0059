using System.Globalization;
using Cluster.Engine.Primitives;
using Cluster.Engine.Tests.Systems.Phrase;
using Cluster.Engine.Training.Import;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Engine.Tests.Training.Import;

/// <summary>
/// Imports a real Moses model and compares it with Moses2, and imports small ones that have mistakes.
/// </summary>
public sealed class MosesImporterTests : IDisposable
{
    private readonly TempFolder _folder = new();

    [SkippableFact]
    public void ScoresAsMoses2Does()
    {
        Import(Checkout.Shared("moses-model/moses.ini"));
        using Translator translator = Translator.Open(_folder["model"]);
        var settings = new TranslationSettings(Format: OutputFormat.Moses);
        IEnumerable<string> input = File.ReadLines(Checkout.Shared("moses-model/input.de"));

        NbestLine[] ours = [.. input.Select(line => NbestLine.Parse(translator.Render(0, line, settings)))];

        NbestLine[] theirs = [.. File.ReadLines(Checkout.Shared("moses-model/moses2.nbest")).Select(NbestLine.Parse)];
        Assert.Equal(theirs.Select(line => line.Text), ours.Select(line => line.Text));
        Assert.All(theirs.Zip(ours), pair => Assert.Equal(pair.First.Score, pair.Second.Score, 0.001));
    }

    [Theory]
    [InlineData(
        "moses.ini",
        "Distortion\n",
        "OpSequenceModel path=osm\n",
        "moses.ini, line 5: mtc lacks the feature OpSequenceModel"
    )]
    [InlineData("moses.ini", "wbe-msd", "hier-mslr", "line 9: mtc lacks LexicalReordering of type 'hier-mslr")]
    [InlineData("moses.ini", "name=TM0", "name=TM0 input-factor=0,1", "line 8: mtc lacks the setting input-factor=0,1")]
    [InlineData("moses.ini", "Distortion\n", "KENLM name=LM1 path=lm\n", "line 5: LM1 is a second KENLM")]
    [InlineData("moses.ini", "path=lm", "path=gone", "gone does not exist")]
    [InlineData("moses.ini", "TM0= ", "TM0= 1 ", "line 15: TM0 needs 2 numbers")]
    [InlineData("moses.ini", "LM0= ", "Other= ", "line 4: LM0 has no line under [weight]")]
    [InlineData("moses.ini", "limit]\n", "limit]\n-1\n", "line 2: the distortion limit is '-1'")]
    [InlineData("phrases", "0-0", "0-9", "phrases, line 1: '0-9' is not a link")]
    [InlineData("phrases", " ||| 0-0", " 0.5 ||| 0-0", "phrases, line 1: expected 2 scores")]
    [InlineData("phrases", "0-0\n", "0-0\nzz ||| a ||| 1 1\n", "Sort the table")]
    [InlineData("reordering", "|||", "||", "reordering, line 1: expected 'source ||| target ||| scores'")]
    public void AMistakeIsNamedAndTheEarlierModelStays(string file, string right, string wrong, string message)
    {
        new RandomPhraseModel(new SeededRandom(1)).Import(_folder).Dispose();
        string text = File.ReadAllText(_folder[file]);
        File.WriteAllText(_folder[file], text.Replace(right, wrong, StringComparison.Ordinal));
        string[] contentsBefore = Folders.Contents(_folder.Root);

        MtcException error = Assert.Throws<MtcException>(() => Import(_folder["moses.ini"]));

        Assert.Contains(message, error.Message);
        Assert.Equal(contentsBefore, Folders.Contents(_folder.Root));
    }

    public void Dispose() => _folder.Dispose();

    private void Import(string ini) => MosesImporter.Import(ini, "de", "en", _folder["model"], null, new WorkContext());

    /// <summary>
    /// What matters of a line in Moses's n-best format: <c>index ||| text ||| features ||| score</c>.
    /// </summary>
    private readonly record struct NbestLine(string Text, double Score)
    {
        public static NbestLine Parse(string line)
        {
            string[] fields = line.Split("|||");
            return new NbestLine(Text: fields[1].Trim(), Score: double.Parse(fields[3], CultureInfo.InvariantCulture));
        }
    }
}
