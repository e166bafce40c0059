using System.Text.Json;

namespace Cluster.EndToEnd.Tests;

/// <summary><c>train --hybrid-by-coverage</c>, which makes <c>hybrid</c> follow Riezler and Maxwell's rule.</summary>
public sealed class HybridTests : IDisposable
{
    private readonly TempFolder _folder = new();

    [Fact]
    public void ItTakesTransferInCoverageAndPhraseOtherwise()
    {
        Train("phrase,itg,transfer,hybrid").Succeeded();

        // Transfer covers a sentence only if its root is a verb, and about a third of these start with one.
        string input = string.Join('\n', MadeUpCorpus.Make(100, seed: 2).Source);
        JsonElement[] transfer = Translate("transfer", input);
        JsonElement[] phrase = Translate("phrase", input);
        JsonElement[] hybrid = Translate("hybrid", input);

        // Only a line on which the two systems differ shows which was taken, and both choices need some.
        HashSet<string> takenWhereTheyDiffer = [];
        for (int line = 0; line < transfer.Length; line++)
        {
            bool covered = transfer[line].GetProperty("in_coverage").GetBoolean();
            string expectedSystem = covered ? "transfer" : "phrase";
            Assert.Equal(expectedSystem, hybrid[line].GetProperty("system").GetString());
            Assert.Equal(TextOf(covered ? transfer[line] : phrase[line]), TextOf(hybrid[line]));
            if (TextOf(transfer[line]) != TextOf(phrase[line]))
            {
                takenWhereTheyDiffer.Add(expectedSystem);
            }
        }

        Assert.Equal(["phrase", "transfer"], takenWhereTheyDiffer.Order(StringComparer.Ordinal));
    }

    [Theory]
    [InlineData("phrase,itg,hybrid", "Add phrase and transfer to --systems.")]
    [InlineData("phrase,transfer", "uses --hybrid-by-coverage. Add hybrid to --systems.")]
    public void ItIsRefusedWithoutTheSystemsOfTheRule(string systems, string remedy)
    {
        Outcome refused = Train(systems);

        Assert.Equal(ExitStatus.WrongCall, refused.Status);
        Assert.Contains(remedy, refused.Error);
    }

    public void Dispose() => _folder.Dispose();

    private static string? TextOf(JsonElement line) => line.GetProperty("translation").GetString();

    private Outcome Train(string systems)
    {
        var corpus = MadeUpCorpus.Make(600, seed: 1);
        CommandLine model = $"--from xx --to yy --tokenized --no-tune --model {_folder["model"]}";
        string source = _folder.Write("xx", corpus.Source);
        string target = _folder.Write("yy", corpus.Target);
        CommandLine text = $"--source {source} --target {target}";
        string sourceTrees = _folder.Write("xx.conllu", ChainTreebank.Lines(corpus.Source[..200]));
        string targetTrees = _folder.Write("yy.conllu", ChainTreebank.Lines(corpus.Target[..200]));
        CommandLine treebanks = $"--source-treebank {sourceTrees} --target-treebank {targetTrees}";
        return Mtc.Run($"train {model} {text} {treebanks} --systems {systems} --hybrid-by-coverage");
    }

    private JsonElement[] Translate(string system, string input)
    {
        Outcome outcome = Mtc.Pipe(input, $"translate --model {_folder["model"]} --system {system} --format jsonl");
        return outcome.Succeeded().JsonLines();
    }
}
