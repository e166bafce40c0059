namespace Cluster.Engine.Models;

/// <summary>
/// The names of the parts that several systems share. Each system declares the names of its own parts, and
/// <see cref="LearnedParts"/> has those that corrections add. Stored models depend on all these names.
/// </summary>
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

    private const string PartitionEnding = ".partition";

    /// <summary>The names above, in the order in which a manifest lists them.</summary>
    public static IReadOnlyList<string> Shared { get; } =
    [
        SourceVocabulary,
        TargetVocabulary,
        SourceCase,
        Phrases,
        LanguageModel,
        SourceAnalyser,
        TargetAnalyser,
        UserLexicon,
    ];

    public static string Partition(string part, int index) => $"{part}.{index:D3}{PartitionEnding}";

    public static bool IsPartition(string name) => name.EndsWith(PartitionEnding, StringComparison.Ordinal);

    /// <summary>Describes those of the named parts that a folder has, in order, and then all its partitions.</summary>
    public static ModelPart[] Describe(string folder, IEnumerable<string> names)
    {
        IEnumerable<string> whole = names.Select(name => Path.Combine(folder, name)).Where(File.Exists);
        IEnumerable<string> partitions = Directory
            .GetFiles(folder, "*" + PartitionEnding)
            .Order(StringComparer.Ordinal);
        return [.. whole.Concat(partitions).Select(ModelPart.Describe)];
    }
}
