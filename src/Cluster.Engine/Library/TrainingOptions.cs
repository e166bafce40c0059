using Cluster.Engine.Primitives;
using Cluster.Engine.Systems;
using Cluster.Engine.Systems.Common;
using Cluster.Engine.Training;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Library;

/// <summary>What <see cref="ModelFolder.Train"/> learns from, and which systems it builds.</summary>
public sealed class TrainingOptions : WorkOptions
{
    /// <summary>The source language's code, such as <c>fr</c>.</summary>
    public required string From
    {
        get;
        init => field = Arguments.LanguageCode(value, nameof(From));
    }

    /// <summary>The target language's code, such as <c>en</c> or <c>pt-BR</c>.</summary>
    public required string To
    {
        get;
        init => field = Arguments.LanguageCode(value, nameof(To));
    }

    /// <summary>The parallel text. Only systems that can work from a lexicon or patterns may do without.</summary>
    public ParallelCorpus? Corpus { get; init; }

    /// <summary>The pairs to tune on. By default a tenth of the corpus is held out, up to 1,000 pairs.</summary>
    public ParallelCorpus? DevSet { get; init; }

    /// <summary>More text in the target language, for the language model.</summary>
    public TextSource? Monolingual { get; init; }

    /// <summary>The names of the systems to build. With none, the default is <c>phrase</c>.</summary>
    public IReadOnlyList<string> Systems
    {
        get;
        init => field = Arguments.Copy(value, nameof(Systems));
    } = [];

    /// <summary>
    /// A named choice of further systems. The default, <c>fast</c>, adds none. <c>best</c> adds <c>neural</c>, which
    /// translates better and takes up to ten times as long to train.
    /// </summary>
    public string Preset
    {
        get;
        init => field = Arguments.NotNull(value, nameof(Preset));
    } = SystemPreset.Fast;

    /// <summary>The systems' own options, such as a lexicon, a grammar or a treebank.</summary>
    public IReadOnlyList<NamedOption> SystemOptions
    {
        get;
        init => field = Arguments.Copy(value, nameof(SystemOptions));
    } = [];

    /// <summary>
    /// Whether the text is already split at spaces. The model then leaves tokens and case as they are, in and out.
    /// </summary>
    public bool Tokenized { get; init; }

    /// <summary>Whether to tune the weights, which is the default.</summary>
    public bool Tune { get; init; } = true;

    /// <summary>Fixes every random choice. The same text, options and seed give the same model.</summary>
    public int Seed { get; init; } = SeededRandom.DefaultSeed;

    /// <summary>
    /// The most memory for the whole process to use, in bytes and at least 256 MiB. The rest spills to disk beside the
    /// model. It works on Linux only. By default there is no limit.
    /// </summary>
    public long? MemoryBudget
    {
        get;
        init
        {
            if (value is long bytes)
            {
                ArgumentOutOfRangeException.ThrowIfLessThan(bytes, SpillArea.SmallestBudget, nameof(MemoryBudget));
            }

            field = value;
        }
    }

    /// <exception cref="MtcException">A name is unknown, or the systems and their options do not fit.</exception>
    internal TrainingRequest ToRequest()
    {
        SystemCatalog catalog = SystemCatalog.BuiltIn;
        var systems = new SystemRequest(catalog, HasCorpus: Corpus is not null)
        {
            Systems = [.. Systems.Distinct()],
            Preset = Preset,
            Arguments = LookUpSystemOptions(catalog),
        };
        return new TrainingRequest(From, To, systems with { Systems = systems.Choose() })
        {
            Corpus = Corpus?.Pairs,
            Dev = DevSet?.Pairs,
            Monolingual = Monolingual?.Lines ?? LineSource.None,
            Encoding = Encoding,
            MemoryBudget = MemoryBudget,
            Tokenized = Tokenized,
            Tune = Tune,
            Seed = Seed,
        };
    }

    private Dictionary<SystemOption, IReadOnlyList<string>> LookUpSystemOptions(SystemCatalog catalog)
    {
        Dictionary<SystemOption, IReadOnlyList<string>> arguments = [];
        foreach (NamedOption given in SystemOptions)
        {
            SystemOption? option = catalog.Options.FirstOrDefault(known => known.Name == given.Name);
            if (option is null)
            {
                string names = string.Join(", ", catalog.Options.Select(known => known.Name));
                throw new MtcException($"No system has an option '{given.Name}'. Choose from {names}.");
            }

            string subject = Audience.Library.SystemOptionAtStart(given.Name);
            if (option.Form == OptionForm.Switch && given.Values.Count > 0)
            {
                throw new MtcException($"{subject} takes no value. Leave it out to keep it off.");
            }

            if (!arguments.TryAdd(option, given.Values))
            {
                throw new MtcException($"{subject} is given twice. Give it once, with all its values.");
            }
        }

        return arguments;
    }
}
