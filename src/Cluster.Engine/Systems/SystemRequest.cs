using Cluster.Engine.Systems.Common;

namespace Cluster.Engine.Systems;

/// <summary>
/// The systems and options that a user asks training for, before any file is read, so that a request which cannot work
/// is refused at once. The command line and the library both make one.
/// </summary>
/// <param name="Catalog">The systems to choose from.</param>
/// <param name="HasCorpus">Whether the user gave parallel text.</param>
internal sealed record SystemRequest(SystemCatalog Catalog, bool HasCorpus)
{
    /// <summary>The systems that the user named, or none for the default.</summary>
    public IReadOnlyList<string> Systems { get; init; } = [];

    public string Preset { get; init; } = SystemPreset.Fast;

    /// <summary>What the user wrote for each option that they gave. A switch is here only if it is on.</summary>
    public IReadOnlyDictionary<SystemOption, IReadOnlyList<string>> Arguments { get; init; } =
        new Dictionary<SystemOption, IReadOnlyList<string>>();

    /// <summary>What messages call the parallel text.</summary>
    public static string CorpusName(Audience audience) =>
        audience.Choose(commandLine: "--source and --target", library: "a parallel corpus");

    public bool Has(SystemOption option) => Arguments.ContainsKey(option);

    /// <summary>The names of the systems to build, in order.</summary>
    /// <exception cref="MtcException">
    /// A name is unknown, a system lacks its material, or none reads an option.
    /// </exception>
    public string[] Choose()
    {
        CheckNames();
        IReadOnlyList<string> named = Systems.Count > 0 ? Systems : DefaultSystems();
        IEnumerable<string> fromPreset = Catalog
            .Kinds.Where(kind => kind.Preset?.Name == Preset)
            .Select(kind => kind.Name);
        SystemKind[] kinds = Catalog.InBuildOrder([.. named, .. fromPreset]);
        foreach (SystemOption option in Catalog.Options.Where(Has))
        {
            CheckIsRead(option, kinds);
            option.Check(Arguments[option]);
        }

        string[] names = Array.ConvertAll(kinds, kind => kind.Name);
        SystemRequest complete = this with { Systems = names };
        foreach (SystemKind kind in kinds)
        {
            kind.Check(complete);
        }

        return names;
    }

    /// <summary>Reads the files that the options name.</summary>
    public OptionValues ReadOptions(OptionContext context)
    {
        OptionValues values = OptionValues.None;
        foreach (SystemOption option in Catalog.Options.Where(Has))
        {
            values = option.ReadInto(values, Arguments[option], context);
        }

        return values;
    }

    private void CheckNames()
    {
        if (Systems.Except(Catalog.Names).FirstOrDefault() is { } unknown)
        {
            throw NotAChoice("systems", unknown, Catalog.Names);
        }

        string[] presets = [SystemPreset.Fast, .. Catalog.Presets.Select(preset => preset.Name)];
        if (!presets.Contains(Preset))
        {
            throw NotAChoice("preset", Preset, presets);
        }
    }

    private static MtcException NotAChoice(string option, string given, IEnumerable<string> choices) =>
        new(audience =>
            $"{audience.OptionAtStart(option)} has no '{given}'. Choose from {string.Join(", ", choices)}."
        );

    private string[] DefaultSystems()
    {
        // Treebanks alone make a model that only analyses.
        bool hasOnlyTreebanks =
            !HasCorpus && Arguments.Count > 0 && Arguments.Keys.All(SharedOptions.Treebanks.Contains);
        if (hasOnlyTreebanks)
        {
            return [];
        }

        SystemKind? implied = Catalog.Kinds.FirstOrDefault(kind => kind.DefaultWith is { } option && Has(option));
        return [(implied ?? Catalog.Default).Name];
    }

    private void CheckIsRead(SystemOption option, SystemKind[] chosen)
    {
        if (SharedOptions.Treebanks.Contains(option) || chosen.Any(kind => kind.Options.Contains(option)))
        {
            return;
        }

        IEnumerable<string> readers = Catalog
            .Kinds.Where(kind => kind.Options.Contains(option))
            .Select(kind => kind.Name);
        throw new MtcException(audience =>
            $"None of the systems to be built uses {option.NameFor(audience)}. "
            + $"Add {string.Join(" or ", readers)} to {audience.Option("systems")}."
        );
    }
}
