using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.PartFiles;
using Cluster.Engine.Search;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>Where the features of the transfer system lie in a vector, after the <see cref="Search.Forests.RuleFeatures"/>. Its own is the predicate model.</summary>
internal static class TransferFeatures
{
    /// <summary>A rule's stored scores, in their order.</summary>
    public const int Table = 5;
    public const int Predicates = Table + TransferRule.ScoreCount;
    public const int Defaults = Predicates + 1;
    public const int Movements = Predicates + 2;
    public const int Repairs = Predicates + 3;
    public const int GeneratorOrder = Predicates + 4;
    public const int SourceOrder = Predicates + 5;

    public static IReadOnlyList<FeatureWeight> Untuned { get; } =
    [
        new("lm", 0.12),
        new("word_penalty", -0.2),
        new("rules", 0),
        new(FeatureWeight.Unknown, -100),
        new("predicate_lm", 0.01),
        new("rule_inverse", 0.05),
        new("lexical_inverse", 0.04),
        new("rule_direct", 0.04),
        new("lexical_direct", 0.03),
        new("form", 0.06),
        new("singletons", -0.03),
        new("predicates", 0),
        new("default_rules", 0),
        new("movements", -0.02),
        new("repairs", -0.05),
        new("generator_order", 0.02),
        new("source_order", 0.1),
    ];
}

/// <summary>Dependency transfer (Riezler and Maxwell, 2006): the parts that its searchers share.</summary>
internal sealed class TransferSystem(SystemSettings settings, ModelParts parts) : ITranslationSystem
{
    public const string Name = "transfer";

    public const string BeamName = "beam";

    private readonly LanguageModel _languageModel = Models.LanguageModels.LanguageModel.Open(
        parts.PathOf(PartNames.LanguageModel)
    );
    private readonly LanguageModel _predicateModel = Models.LanguageModels.LanguageModel.Open(
        parts.PathOf(TransferKind.PredicateModelPart)
    );
    private readonly MappedPart _generator = new(parts.PathOf(TransferKind.GeneratorPart), OrderTrainer.Format);

    public int Beam { get; } = settings.Limits[BeamName];

    public TextSide TargetSide { get; } = new(parts.Manifest.To, parts.Manifest.Tokenized, isTarget: true);

    public Vocabulary Target { get; } = new(parts.PathOf(PartNames.TargetVocabulary));

    /// <summary>Predicates, source forms, functions and tags.</summary>
    public Vocabulary Names { get; } = new(parts.PathOf(TransferKind.VocabularyPart));

    public PhraseTable Rules { get; } = new(parts.PathOf(TransferKind.RulesPart));

    public Analyser Parser { get; } = Analyser.Open(parts.PathOf(PartNames.SourceAnalyser));

    public Analyser Inflector { get; } = Analyser.Open(parts.PathOf(PartNames.TargetAnalyser));

    public NgramTrie LanguageModel => _languageModel.Trie;

    public NgramTrie PredicateModel => _predicateModel.Trie;

    public ReadOnlySpan<float> OrderWeights => _generator.Section<float>(0);

    public bool Licenses(string tag, string function) => _generator.Section<bool>(1)[OrderModel.Licence(tag, function)];

    public ISearcher NewSearcher() => new TransferSearcher(this);

    public void Dispose() =>
        Array.ForEach<IDisposable>(
            [Target, Names, Rules, Parser, Inflector, _languageModel, _predicateModel, _generator],
            part => part.Dispose()
        );
}
