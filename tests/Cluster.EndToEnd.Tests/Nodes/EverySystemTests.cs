using System.Text.Json;
using System.Text.RegularExpressions;

namespace Cluster.EndToEnd.Tests.Nodes;

/// <summary>Whatever systems <c>mtc train</c> offers, in one model.</summary>
public sealed partial class EverySystemTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void EachLearnsAndGivesTheSameBytesOnThreeNodesAsThroughAPipe()
    {
        string[] systems = Offered().Match(Mtc.Run("train", "--systems", "?").Error).Groups[1].Value.Split(", ");
        Assert.Contains("grammatical", systems);
        (string[] source, string[] target) = MadeUpCorpus.Make(1500, seed: 1);
        (string[] devSource, string[] devTarget) = MadeUpCorpus.Make(40, seed: 2);
        string[] train =
        [
            "train",
            "--from",
            "xx",
            "--to",
            "yy",
            "--tokenized",
            "--systems",
            string.Join(',', systems),
            "--no-tune",
            "--source",
            _folder.Write("source", source),
            "--target",
            _folder.Write("target", target),
            "--source-treebank",
            _folder.Write("source.conllu", ChainTreebank.Lines(source[..200])),
            "--target-treebank",
            _folder.Write("target.conllu", ChainTreebank.Lines(target[..200])),
        ];
        Mtc.Run([.. train, "--model", _folder["all"], "--threads", "2"]).Succeeded();
        Mtc.Run([.. train, "--model", _folder["again"], "--threads", "1"]).Succeeded();
        Assert.Equal(Folders.Contents(_folder["all"]), Folders.Contents(_folder["again"]));

        using var core = NodeProcess.Core(_folder["core"], "--model", _folder["all"]);
        using var first = NodeProcess.Worker(_folder["first"], core.Address);
        using var second = NodeProcess.Worker(_folder["second"], core.Address);
        core.Until(() => core.Get("status").GetProperty("members").GetArrayLength() == 3);
        string input = _folder.Write(
            "input",
            [
                .. MadeUpCorpus.Make(1200, seed: 3, vocabulary: 62).Source,
                "",
                "s1 {0} s2",
                string.Join(' ', source[..40]),
            ]
        );
        string[] dev =
        [
            "--source",
            _folder.Write("dev.xx", devSource),
            "--reference",
            _folder.Write("dev.yy", devTarget),
        ];
        foreach (string system in systems)
        {
            Mtc.Run(["tune", "--model", _folder["all"], "--system", system, .. dev]).Succeeded();
            core.Run(["tune", "--model", "all", "--system", system, .. dev]).Succeeded();
            string[] translate =
            [
                "translate",
                "--system",
                system,
                "--format",
                "jsonl",
                "--nbest",
                "2",
                "--input",
                input,
            ];
            core.Run([.. translate, "--model", "all", "--output", _folder["output"]]).Succeeded();
            Assert.Equal(
                Mtc.Run([.. translate, "--model", _folder["all"]]).Succeeded().Output,
                File.ReadAllText(_folder["output"])
            );
        }

        Assert.All(
            JsonElement.Parse(File.ReadAllText(_folder["all/model.json"])).GetProperty("systems").EnumerateArray(),
            system => Assert.True(system.GetProperty("dev").GetProperty("score").GetDouble() > 30, system.GetRawText())
        );
        Assert.True(core.TasksDone(first.Address) > 0 && core.TasksDone(second.Address) > 0);
    }

    [GeneratedRegex(@"Choose from ([^.]+)\.")]
    private static partial Regex Offered();
}
