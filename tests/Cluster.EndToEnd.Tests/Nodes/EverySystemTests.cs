using System.Text.Json;
using System.Text.RegularExpressions;

namespace Cluster.EndToEnd.Tests.Nodes;

/// <summary>
/// Trains every system that <c>mtc train</c> offers into one model, and tunes and translates with each, both locally
/// and on a cluster. A new system is covered with no change here.
/// </summary>
public sealed partial class EverySystemTests : IDisposable
{
    private const int TreebankSentences = 200;

    // The made-up languages are easy, so a system that scores lower than this has learned nothing.
    private const double LeastDevScore = 30;

    private readonly TempFolder _folder = new();
    private readonly MadeUpCorpus _corpus = MadeUpCorpus.Make(1500, seed: 1);

    /// <summary>On the cluster, this model's name is <c>all</c>.</summary>
    private string Model => _folder["all"];

    [Fact]
    public void EachLearnsAndGivesTheSameBytesOnThreeNodesAsThroughAPipe()
    {
        string[] systems = OfferedSystems();
        Assert.Contains("grammatical", systems);
        TrainOnOneAndTwoThreadsAlike(systems);

        using var core = NodeProcess.StartCore(_folder["core"], $"--model {Model}");
        using var first = NodeProcess.StartWorker(_folder["first"], core.Address);
        using var second = NodeProcess.StartWorker(_folder["second"], core.Address);
        core.WaitUntil(() => core.Members().Length == 3);

        CommandLine devSet = WriteDevSet();
        string input = WriteInput();
        foreach (string system in systems)
        {
            Mtc.Run($"tune --model {Model} --system {system} {devSet}").Succeeded();
            core.Run($"tune --model all --system {system} {devSet}").Succeeded();

            CommandLine translate = $"translate --system {system} --format jsonl --nbest 2 --input {input}";
            core.Run($"{translate} --model all --output {_folder["output"]}").Succeeded();
            Outcome piped = Mtc.Run($"{translate} --model {Model}").Succeeded();
            Assert.Equal(piped.Output, File.ReadAllText(_folder["output"]));
        }

        AssertEverySystemHasLearned();
        Assert.True(core.TasksDoneBy(first) > 0);
        Assert.True(core.TasksDoneBy(second) > 0);
    }

    public void Dispose() => _folder.Dispose();

    [GeneratedRegex(@"Choose from (?<systems>[^.]+)\.")]
    private static partial Regex ListOfSystems();

    /// <summary>The error for an unknown system lists the known ones.</summary>
    private static string[] OfferedSystems()
    {
        string error = Mtc.Run("train --systems ?").Error;
        return ListOfSystems().Match(error).Groups["systems"].Value.Split(", ");
    }

    private void TrainOnOneAndTwoThreadsAlike(string[] systems)
    {
        string source = _folder.Write("source", _corpus.Source);
        string target = _folder.Write("target", _corpus.Target);
        string sourceTrees = _folder.Write("source.conllu", ChainTreebank.Lines(_corpus.Source[..TreebankSentences]));
        string targetTrees = _folder.Write("target.conllu", ChainTreebank.Lines(_corpus.Target[..TreebankSentences]));
        CommandLine train = $"""
            train --from xx --to yy --tokenized --systems {string.Join(',', systems)} --no-tune
            --source {source} --target {target} --source-treebank {sourceTrees} --target-treebank {targetTrees}
            """;

        Mtc.Run($"{train} --model {Model} --threads 2").Succeeded();
        Mtc.Run($"{train} --model {_folder["again"]} --threads 1").Succeeded();

        Assert.Equal(Folders.Contents(Model), Folders.Contents(_folder["again"]));
    }

    /// <summary>Returns the options that give the set to <c>mtc tune</c>.</summary>
    private CommandLine WriteDevSet()
    {
        var dev = MadeUpCorpus.Make(40, seed: 2);
        return $"--source {_folder.Write("dev.xx", dev.Source)} --reference {_folder.Write("dev.yy", dev.Target)}";
    }

    /// <summary>Enough lines for several tasks, then an empty line, a placeholder and a very long line.</summary>
    private string WriteInput()
    {
        // The vocabulary has two more words than the corpus's, which the model does not know.
        string[] ordinary = MadeUpCorpus.Make(1200, seed: 3, vocabulary: 62).Source;
        string longLine = string.Join(' ', _corpus.Source[..40]);
        return _folder.Write("input", [.. ordinary, "", "s1 {0} s2", longLine]);
    }

    private void AssertEverySystemHasLearned()
    {
        var manifest = JsonElement.Parse(File.ReadAllText(Path.Combine(Model, "model.json")));
        foreach (JsonElement system in manifest.Items("systems"))
        {
            Assert.True(system.GetProperty("dev").Number("score") > LeastDevScore, system.GetRawText());
        }
    }
}
