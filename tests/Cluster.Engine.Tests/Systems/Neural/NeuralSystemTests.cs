using Cluster.Engine.Models;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems.Neural;
using Cluster.Engine.Training;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Engine.Tests.Systems.Neural;

/// <summary>Trains the neural system on a corpus that phrases alone cannot learn.</summary>
public sealed class NeuralSystemTests
{
    [Fact]
    public void ASourceWordOutsideEveryPhraseChoosesTheSense()
    {
        var random = new SeededRandom(1);
        Bitext corpus = AmbiguousPairs(2000, random);
        Bitext test = AmbiguousPairs(100, random);
        using var folder = new TempFolder();
        var job = new TrainingJob("xx", "yy", corpus)
        {
            Tokenized = true,
            Tune = false,
            Systems = ["phrase", "neural"],
        };

        Trainer.Train(job, folder["model"], new WorkContext());

        Assert.Contains(NeuralKind.NetworksPart, ModelManifest.Read(folder["model"]).Parts.Select(part => part.Name));
        using Translator translator = Translator.Open(folder["model"]);
        Assert.InRange(CountCorrect(translator, "phrase", test), 0, 70);
        Assert.InRange(CountCorrect(translator, "neural", test), 90, 100);
    }

    /// <summary>
    /// Pairs in which "bank" has two senses. Its cue stands two random words away, and has the same translation for
    /// both senses, so neither a phrase nor the language model can tell which is meant.
    /// </summary>
    private static Bitext AmbiguousPairs(int count, SeededRandom random)
    {
        string[] source = new string[count];
        string[] target = new string[count];
        for (int pair = 0; pair < count; pair++)
        {
            int sense = random.Next(2);
            int first = random.Next(150);
            int second = random.Next(150);
            source[pair] = $"cue{sense} s{first} s{second} bank";
            target[pair] = $"hint t{first} t{second} sense{sense}";
        }

        return new Bitext("", source, target);
    }

    private static int CountCorrect(Translator translator, string system, Bitext test)
    {
        var settings = new TranslationSettings(system);
        IEnumerable<string> output = test.Source.Select(line => translator.Render(0, line, settings));
        return output.Zip(test.Target).Count(pair => pair.First == pair.Second + "\n");
    }
}
