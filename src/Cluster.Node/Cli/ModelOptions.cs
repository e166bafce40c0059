using System.CommandLine;
using Cluster.Engine.Documents;
using Cluster.Engine.Models;
using Cluster.Engine.Text;
using Cluster.Engine.Work;
using Cluster.Node.Client;

namespace Cluster.Node.Cli;

/// <summary>Options of the commands that make or use a model.</summary>
internal static class ModelOptions
{
    public static Option<string> Language(string name, string description)
    {
        Option<string> option = CommonOptions.Required(name, "LANG", description);
        option.Validators.Add(result =>
        {
            if (
                result.Tokens is [{ Value: var code }]
                && !(code.Length is > 0 and <= 35 && code.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_'))
            )
            {
                result.AddError($"{name} takes a language code such as en or pt-BR, not '{code}'.");
            }
        });
        return option;
    }

    public static Option<string> From() => Language("--from", "The source language, such as fr.");

    public static Option<string> To() => Language("--to", "The target language, such as en.");

    public static Option<string> Destination() =>
        CommonOptions.Required("--model", "DIR", "The model folder to make or replace.");

    public static Option<string?> System() =>
        CommonOptions.Optional(
            "--system",
            "NAME",
            "The system to use. The default is the one that scored best on the dev set."
        );

    public static Option<string> Brackets() =>
        Choice(
            "--brackets",
            "For stack and model4: translate noun and verb phrases as units (auto), or whatever stands between [ and ] (given).",
            "none",
            "auto",
            "given"
        );

    public static Bracketing GetBracketing(this ParseResult call, Option<string> option) =>
        Enum.Parse<Bracketing>(call.GetRequiredValue(option), ignoreCase: true);

    public static Option<bool> Tokenized() =>
        new("--tokenized") { Description = "The text is already split at spaces. Its tokens are left as they are." };

    /// <summary>An option with a fixed set of values, the first of which is the default.</summary>
    public static Option<string> Choice(string name, string description, params string[] values) =>
        new Option<string>(name)
        {
            Description = description,
            DefaultValueFactory = _ => values[0],
        }.AcceptOnlyFromAmong(values);

    /// <summary>The languages of a model folder, or of a pushed model.</summary>
    public static Direction Languages(string model, ClusterTarget? target, WorkContext work)
    {
        ModelManifest? manifest = target is null ? ModelManifest.Read(model) : null;
        (
            target is null
                ? Task.CompletedTask
                : ClusterClient.UseAsync(target, work, async cluster =>
                    manifest = ModelManifest.Parse(await cluster.GetManifestAsync(model), model)
                )
        )
            .GetAwaiter()
            .GetResult();
        return new Direction(manifest!.From, manifest.To, manifest.Tokenized);
    }

    /// <summary>Refuses an output path that is one of the inputs, directly or through a link.</summary>
    public static void ProtectInputs(string output, params IEnumerable<string?> inputs)
    {
        if (
            inputs.FirstOrDefault(input =>
                input is not null && File.Exists(input) && Resolve(input) == Resolve(output)
            ) is
            { } clash
        )
        {
            throw new UsageException($"The output would replace the input {clash}. Name another file.");
        }
    }

    public static string Resolve(string path)
    {
        path = Path.GetFullPath(path);
        path = Path.GetDirectoryName(path) is { } folder ? Path.Combine(Resolve(folder), Path.GetFileName(path)) : path;
        return
            new FileInfo(path).LinkTarget is not null
            && File.ResolveLinkTarget(path, returnFinalTarget: true) is { } target
            ? Resolve(target.FullName)
            : path;
    }
}
