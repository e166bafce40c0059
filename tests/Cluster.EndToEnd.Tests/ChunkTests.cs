namespace Cluster.EndToEnd.Tests;

public sealed class ChunkTests
{
    [Fact]
    public void ThePapersExampleGetsThePapersSensesWithNoParallelText()
    {
        using var folder = new TempFolder();
        static string Example(string name) => Path.Combine(Checkout.Root, "examples", "chunk", name);
        string Translate(params string[] options)
        {
            Mtc.Run([
                    "train",
                    "--from",
                    "en",
                    "--to",
                    "zh",
                    "--model",
                    folder["model"],
                    "--systems",
                    "chunk",
                    "--lexicon",
                    Example("lexicon.tsv"),
                    "--source-treebank",
                    Example("treebank.conllu"),
                    "--source-monolingual",
                    Example("text.en"),
                    "--monolingual",
                    Example("text.zh"),
                    .. options,
                ])
                .Succeeded();
            return Mtc.Pipe("flying plane makes her duck\n", "translate", "--model", folder["model"], "--nbest", "20")
                .Succeeded()
                .Output;
        }

        Assert.StartsWith("0 ||| 飛機使她迅速低頭 |||", Translate());
        Assert.Contains("飛機她使迅速低頭", Translate("--structures", folder.Write("rules", "Vni -> arg0 arg1 verb")));
    }
}
