using System.CommandLine;
using Cluster.Engine.Text;
using Cluster.Engine.Training;

namespace Cluster.Node.Cli;

/// <summary>Makes the options that several of the commands which make or use a model have in common.</summary>
internal static class ModelOptions
{
    public static Option<string> From() => Language("--from", "The source language, such as fr.");

    public static Option<string> To() => Language("--to", "The target language, such as en.");

    /// <summary>The <c>--model</c> of a command that makes one.</summary>
    public static Option<string> Destination() =>
        CommonOptions.Required("--model", "DIR", "The model folder to make or replace.");

    /// <summary>The <c>--model</c> of a command that also has the <see cref="ClusterOptions"/>.</summary>
    public static Option<string> FolderOrPushedName() =>
        CommonOptions.Required("--model", "DIR", "The model folder, or with --cluster a pushed name.");

    public static Option<string?> System() =>
        CommonOptions.Optional(
            "--system",
            "NAME",
            "The system to use. The default is the one that scored best on the dev set."
        );

    public static Option<string> Brackets() =>
        CommonOptions.Choice(
            "--brackets",
            "For stack and model4: translate noun and verb phrases as units (auto), "
                + "or whatever stands between [ and ] (given).",
            "none",
            "auto",
            "given"
        );

    /// <summary>The value of an option that <see cref="Brackets"/> made.</summary>
    public static Bracketing GetBracketing(this ParseResult call, Option<string> option) =>
        Enum.Parse<Bracketing>(call.GetRequiredValue(option), ignoreCase: true);

    public static Option<bool> Tokenized() =>
        CommonOptions.Switch("--tokenized", "The text is already split at spaces. Its tokens are left as they are.");

    private static Option<string> Language(string name, string description)
    {
        Option<string> option = CommonOptions.Required(name, "LANG", description);
        option.Validators.Add(result =>
        {
            if (result.Tokens is [var token] && !TrainingRequest.IsLanguageCode(token.Value))
            {
                result.AddError($"{name} takes a language code such as en or pt-BR, not '{token.Value}'.");
            }
        });
        return option;
    }
}
