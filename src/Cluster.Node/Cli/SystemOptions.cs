using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Cluster.Engine;
using Cluster.Engine.Systems;
using Cluster.Engine.Systems.Common;

namespace Cluster.Node.Cli;

/// <summary>
/// The flags of <c>mtc train</c> that choose systems, and a flag for each option that a system declares. They are all
/// made from the catalog, so a new system needs no change here.
/// </summary>
internal sealed class SystemOptions
{
    private readonly SystemCatalog _catalog;
    private readonly Option<string[]> _systems;
    private readonly Option<string> _preset;
    private readonly OrderedDictionary<SystemOption, Option> _flags = [];

    public SystemOptions(SystemCatalog catalog)
    {
        _catalog = catalog;
        _systems = new Option<string[]>("--systems")
        {
            Description = DescribeSystems(catalog),
            HelpName = "NAME,…",
            CustomParser = ParseSystems,
        };
        _preset = CommonOptions.Choice(
            "--preset",
            string.Join(' ', catalog.Presets.Select(preset => preset.Description)),
            [SystemPreset.Fast, .. catalog.Presets.Select(preset => preset.Name)]
        );
        foreach (SystemOption option in catalog.Options)
        {
            _flags.Add(option, CreateFlag(option));
        }
    }

    public void AddTo(Command command)
    {
        command.AddOptions(_systems, _preset);
        command.AddOptions([.. _flags.Values]);
    }

    /// <summary>What the call asks for, with its <see cref="SystemRequest.Systems"/> chosen.</summary>
    /// <exception cref="UsageException">A system lacks its material, or none would read an option.</exception>
    public SystemRequest Read(ParseResult call, bool hasCorpus)
    {
        Dictionary<SystemOption, IReadOnlyList<string>> arguments = [];
        foreach ((SystemOption option, Option flag) in _flags)
        {
            if (ArgumentsOf(flag, call) is { } given)
            {
                arguments.Add(option, given);
            }
        }

        var request = new SystemRequest(_catalog, hasCorpus)
        {
            Systems = call.GetValue(_systems) ?? [],
            Preset = call.GetRequiredValue(_preset),
            Arguments = arguments,
        };
        try
        {
            return request with { Systems = request.Choose() };
        }
        catch (MtcException refusal)
        {
            throw new UsageException(refusal.Message);
        }
    }

    private static string DescribeSystems(SystemCatalog catalog)
    {
        List<string> defaults = [catalog.Default.Name];
        foreach (SystemKind kind in catalog.Kinds)
        {
            if (kind.DefaultWith is { } option)
            {
                defaults.Add($"{kind.Name} with {option.NameFor(Audience.CommandLine)}");
            }
        }

        return $"The systems to build, of {string.Join(", ", catalog.Names)}. "
            + $"The default is {string.Join(", or ", defaults)}.";
    }

    private static Option CreateFlag(SystemOption option)
    {
        string name = option.NameFor(Audience.CommandLine);
        return option.Form switch
        {
            OptionForm.Switch => CommonOptions.Switch(name, option.Description),
            OptionForm.Number => new Option<int?>(name)
            {
                Description = option.Description,
                HelpName = option.ArgumentName,
            },
            OptionForm.Files => CommonOptions.Many(name, option.ArgumentName, option.Description),
            _ => CommonOptions.Optional(name, option.ArgumentName, option.Description),
        };
    }

    /// <summary>What follows a flag, or null if the flag is absent or is a switch that is off.</summary>
    private static string[]? ArgumentsOf(Option flag, ParseResult call) =>
        flag switch
        {
            Option<bool> toggle when call.GetValue(toggle) => [],
            Option<int?> number when call.GetValue(number) is int value =>
            [
                value.ToString(CultureInfo.InvariantCulture),
            ],
            Option<string[]> files when call.GetValue(files) is { Length: > 0 } paths => paths,
            Option<string?> file when call.GetValue(file) is { } path => [path],
            _ => null,
        };

    private string[] ParseSystems(ArgumentResult result)
    {
        string[] names = [.. result.Tokens.SelectMany(token => token.Value.Split(',', StringSplitOptions.TrimEntries))];
        if (names.Except(_catalog.Names).FirstOrDefault() is { } unknown)
        {
            result.AddError($"--systems has no '{unknown}'. Choose from {string.Join(", ", _catalog.Names)}.");
        }

        return [.. names.Distinct()];
    }
}
