namespace Cluster.Engine.Models;

/// <summary>The files of a model folder. Stored models depend on these names.</summary>
internal static class PartNames
{
    public const string SourceVocabulary = "source.vocabulary";
    public const string TargetVocabulary = "target.vocabulary";
    public const string SourceCase = "source.case";
    public const string Phrases = "phrases.lexicon";
    public const string LanguageModel = "target.lm";
    public const string SourceAnalyser = "source.analyser";
    public const string TargetAnalyser = "target.analyser";
    public const string UserLexicon = "user.lexicon";
    public const string Singletons = "channel.singletons";
    public const string Grammar = "target.grammar";
    public const string GrammarWords = "grammar.lexicon";
    public const string Model2 = "model2.channel";
    public const string Model4 = "model4.channel";
    public const string InducedPatterns = "patterns.lexicon";
    public const string UserPatterns = "user.patterns";
    public const string TransferRules = "transfer.lexicon";
    public const string TransferVocabulary = "transfer.vocabulary";
    public const string PredicateModel = "predicates.lm";
    public const string Generator = "target.generator";
    public const string Associations = "word.associations";
    public const string Structures = "structure.rules";
    public const string Networks = "joint.networks";

    private const string PartitionEnding = ".partition";

    public static IReadOnlyList<string> All { get; } =
    [
        SourceVocabulary, TargetVocabulary, SourceCase, Phrases, LanguageModel,
        SourceAnalyser, TargetAnalyser,
        UserLexicon, Singletons, Grammar, GrammarWords,
        Model2, Model4,
        InducedPatterns, UserPatterns,
        TransferRules, TransferVocabulary, PredicateModel, Generator,
        Associations, Structures,
        Networks,
    ];

    public static string Partition(string part, int index) => $"{part}.{index:D3}{PartitionEnding}";

    public static bool IsPartition(string name) => name.EndsWith(PartitionEnding, StringComparison.Ordinal);

    public static bool IsPart(string name) => All.Contains(name) || IsPartition(name) || LearnedParts.IsLearned(name);

    /// <summary>Describes the parts that a folder has.</summary>
    public static ModelPart[] Describe(string folder) =>
    [
        .. All.Select(name => Path.Combine(folder, name)).Where(File.Exists)
            .Concat(Directory.GetFiles(folder, "*" + PartitionEnding).Order(StringComparer.Ordinal))
            .Select(ModelPart.Describe),
    ];
}
