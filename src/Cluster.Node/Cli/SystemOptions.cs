using System.CommandLine;
using System.CommandLine.Parsing;
using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Systems;
using Cluster.Engine.Systems.Chunk;
using Cluster.Engine.Systems.Grammatical.Grammars;
using Cluster.Engine.Systems.Hybrid;
using Cluster.Engine.Systems.Neural;
using Cluster.Engine.Systems.Patterns;
using Cluster.Engine.Systems.Patterns.Notation;
using Cluster.Engine.Systems.Phrase;
using Cluster.Engine.Systems.Transfer;
using Cluster.Engine.Training;
using Cluster.Engine.Work;

namespace Cluster.Node.Cli;

/// <summary>The options of <c>mtc train</c> that choose systems, and give them material other than text.</summary>
internal sealed class SystemOptions
{
    private const int MostSkip = 20;

    private readonly Option<string[]> _systems = new("--systems")
    {
        Description = $"The systems to build, of {SystemNames}. The default is {PhraseSystem.Name}, or {PatternSystem.Name} with --patterns.",
        HelpName = "NAME,…",
        CustomParser = ParseSystems,
    };

    private readonly Option<string> _preset = ModelOptions.Choice("--preset", "best adds the system neural, which translates better and takes up to ten times as long to train.", "fast", "best");
    private readonly Option<string[]> _sourceTreebank = CommonOptions.Many("--source-treebank", "FILE", "CoNLL-U or CoNLL-2000 files from which to learn to analyse the source.");
    private readonly Option<string[]> _targetTreebank = CommonOptions.Many("--target-treebank", "FILE", "The same for the target.");
    private readonly Option<string?> _lexicon = CommonOptions.Optional("--lexicon", "FILE", "Source, a tab and target a line, then optionally a tag and a probability.");
    private readonly Option<string?> _grammar = CommonOptions.Optional("--grammar", "FILE", "A target grammar for grammatical. By default one is induced from the target treebank.");
    private readonly Option<string?> _patterns = CommonOptions.Optional("--patterns", "FILE", "Translation patterns for the system pattern, one a line.");
    private readonly Option<string[]> _sourceText = CommonOptions.Many("--source-monolingual", "FILE", "Source text from which chunk learns which words go together.");
    private readonly Option<string?> _structures = CommonOptions.Optional("--structures", "FILE", "How chunk orders each predicate-argument structure. English to Chinese has rules built in.");
    private readonly Option<bool> _filter = new("--category-filter") { Description = "Keep only the transfer rules whose two sides have the same category." };
    private readonly Option<bool> _coverage = new("--hybrid-by-coverage") { Description = "Make hybrid take transfer when it is in coverage, and otherwise phrase." };
    private readonly Option<int?> _skip = new("--skip") { Description = "The most words in a row that grammatical may leave untranslated. The default is 4.", HelpName = "K" };

    private static string SystemNames => string.Join(", ", SystemTable.All.Select(kind => kind.Name));

    public void AddTo(Command command) => Array.ForEach<Option>([_systems, _preset, _sourceTreebank, _targetTreebank, _lexicon, _grammar, _patterns, _sourceText, _structures, _filter, _coverage, _skip], command.Add);

    /// <summary>Returns the systems to build. Refuses one that lacks its material, and an option that none would read.</summary>
    public string[] Choose(ParseResult call, bool hasCorpus)
    {
        Materials Given(Option option, Materials input) => call.GetResult(option) is { Implicit: false } ? input : Materials.None;
        Materials treebanks = Given(_sourceTreebank, Materials.SourceTreebank) | Given(_targetTreebank, Materials.TargetTreebank);
        Materials given = treebanks | (hasCorpus ? Materials.Corpus : Materials.None) | Given(_lexicon, Materials.Lexicon) | Given(_grammar, Materials.Grammar) | Given(_patterns, Materials.Patterns);

        // Treebanks alone make a model that only analyses.
        string[] names = call.GetValue(_systems) is [_, ..] chosen ? chosen : given == treebanks && given != Materials.None ? []
            : [given.HasFlag(Materials.Patterns) ? PatternSystem.Name : PhraseSystem.Name];
        if (call.GetValue(_preset) == "best" || names.Contains(NeuralSystem.Name))
        {
            // It is tuned on the lists of phrase, and so comes after it.
            names = [.. names.Except([NeuralSystem.Name]).Union([PhraseSystem.Name]), NeuralSystem.Name];
        }

        SystemKind[] kinds = Array.ConvertAll(names, SystemTable.Find);
        foreach ((Option option, Materials input) in (ReadOnlySpan<(Option, Materials)>)[(_lexicon, Materials.Lexicon), (_grammar, Materials.Grammar), (_skip, Materials.Grammar), (_patterns, Materials.Patterns),
            (_sourceText, Materials.SourceText), (_structures, Materials.Structures), (_filter, Materials.CategoryFilter), (_coverage, Materials.HybridRule)])
        {
            if (Given(option, input) != Materials.None && !kinds.Any(kind => kind.Reads.HasFlag(input)))
            {
                string readers = string.Join(" or ", SystemTable.All.Where(kind => kind.Reads.HasFlag(input)).Select(kind => kind.Name));
                throw new UsageException($"None of the systems to be built uses {option.Name}. Add {readers} to --systems.");
            }
        }

        if (names.Contains(HybridSystem.Name) && (call.GetValue(_coverage) ? !(names.Contains(PhraseSystem.Name) && names.Contains(TransferSystem.Name)) : names.Length < 3))
        {
            throw new UsageException($"hybrid chooses among other systems. Add {(call.GetValue(_coverage) ? "phrase and transfer" : "two or more")} to --systems.");
        }

        return call.GetValue(_skip) is < 0 or > MostSkip ? throw new UsageException($"--skip takes a number from 0 to {MostSkip}.")
            : kinds.FirstOrDefault(kind => kind.Lacks(given) is not null) is { } lacking ? throw new UsageException($"The system {lacking.Name} needs {lacking.Lacks(given)}.")
            : names;
    }

    /// <summary>The job with the material read in.</summary>
    public TrainingJob Read(TrainingJob job, ParseResult call, string? encoding, WorkContext work)
    {
        Treebank? Trees(Option<string[]> option) => call.GetValue(option) is [_, ..] paths ? Treebank.Read(paths, encoding, work) : null;
        return job with
        {
            Lexicon = call.GetValue(_lexicon) is { } lexicon ? LexiconFile.Read(lexicon, encoding, job.SourceSide, job.TargetSide, work.Note) : [],
            Grammar = call.GetValue(_grammar) is { } grammar ? GrammarFile.Read(grammar, encoding, work.Note) : null,
            Patterns = call.GetValue(_patterns) is { } patterns ? PatternFile.Read(patterns, encoding, work.Note) : null,
            SourceMonolingual = new StoredLines(call.GetValue(_sourceText) ?? [], encoding, work),
            Structures = call.GetValue(_structures) is { } structures ? StructureRules.Read(structures, encoding, work.Note) : null,
            FilterCategories = call.GetValue(_filter),
            HybridByCoverage = call.GetValue(_coverage),
            SourceTreebank = Trees(_sourceTreebank),
            TargetTreebank = Trees(_targetTreebank),
            MostSkipped = call.GetValue(_skip),
        };
    }

    private static string[] ParseSystems(ArgumentResult result)
    {
        string[] names = [.. result.Tokens.SelectMany(token => token.Value.Split(',', StringSplitOptions.TrimEntries)).Distinct()];
        if (names.Except(SystemTable.All.Select(kind => kind.Name)).FirstOrDefault() is { } unknown)
        {
            result.AddError($"--systems has no '{unknown}'. Choose from {SystemNames}.");
        }

        return names;
    }
}
