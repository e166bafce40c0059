namespace Cluster.EndToEnd.Tests;

/// <summary>The <c>chunk</c> system on the example of Chen and Chen's paper, which is in examples/chunk.</summary>
public sealed class ChunkTests : IDisposable
{
    private const string Sentence = "flying plane makes her duck\n";

    private readonly TempFolder _folder = new();

    private string Model => _folder["model"];

    [Fact]
    public void ThePapersExampleGetsThePapersSensesWithNoParallelText()
    {
        Train();
        Assert.StartsWith("0 ||| 飛機使她迅速低頭 |||", NBestList());

        // A structure rule that puts the verb after both its arguments brings that order into the list.
        Train($"--structures {_folder.Write("rules", "Vni -> arg0 arg1 verb")}");
        Assert.Contains("飛機她使迅速低頭", NBestList());
    }

    public void Dispose() => _folder.Dispose();

    private static string Example(string name) => Path.Combine(Checkout.Root, "examples", "chunk", name);

    private void Train(CommandLine? options = null)
    {
        CommandLine resources = $"--lexicon {Example("lexicon.tsv")} --source-treebank {Example("treebank.conllu")}";
        CommandLine texts = $"--source-monolingual {Example("text.en")} --monolingual {Example("text.zh")}";
        Mtc.Run($"train --from en --to zh --model {Model} --systems chunk {resources} {texts} {options}").Succeeded();
    }

    private string NBestList() => Mtc.Pipe(Sentence, $"translate --model {Model} --nbest 20").Succeeded().Output;
}
