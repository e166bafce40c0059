using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Search;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Transfer;

/// <summary>
/// Dependency transfer (Riezler and Maxwell, 2006). It parses the source into an <see cref="FStructure"/>, replaces
/// connected snippets of that by <see cref="TransferRule"/>s learned from a parsed corpus, and generates the target by
/// ordering and inflecting the result. This class holds the parts that the <see cref="TransferSearcher"/>s share.
/// </summary>
internal sealed class TransferSystem(SystemSettings settings, ModelParts parts) : ITranslationSystem
{
    public const string Name = "transfer";

    /// <summary>What the manifest calls <see cref="Beam"/>.</summary>
    public const string BeamName = "beam";

    private readonly LanguageModel _languageModel = LanguageModel.Open(parts.PathOf(PartNames.LanguageModel));
    private readonly LanguageModel _predicateModel = LanguageModel.Open(parts.PathOf(TransferKind.PredicateModelPart));

    public OrderModel OrderModel { get; } = new(parts.PathOf(TransferKind.GeneratorPart));

    /// <summary>The beam for a request that names none.</summary>
    public int Beam { get; } = settings.Limits[BeamName];

    /// <summary>Splits the forms that the inflector makes into tokens.</summary>
    public TextSide TargetSide { get; } = new(parts.Manifest.To, parts.Manifest.Tokenized, isTarget: true);

    public Vocabulary Target { get; } = new(parts.PathOf(PartNames.TargetVocabulary));

    /// <summary>
    /// The vocabulary of the rules: the predicates of both languages, source forms, functions and tags.
    /// </summary>
    public Vocabulary Names { get; } = new(parts.PathOf(TransferKind.VocabularyPart));

    /// <summary>The <see cref="TransferRule"/>s, under the keys that <see cref="RuleKeys"/> makes.</summary>
    public PhraseTable Rules { get; } = new(parts.PathOf(TransferKind.RulesPart));

    /// <summary>The analyser of the source language.</summary>
    public Analyser Parser { get; } = Analyser.Open(parts.PathOf(PartNames.SourceAnalyser));

    /// <summary>
    /// The analyser of the target language, which can make a word's form from its lemma and features.
    /// </summary>
    public Analyser Inflector { get; } = Analyser.Open(parts.PathOf(PartNames.TargetAnalyser));

    public NgramTrie TargetLanguageModel => _languageModel.Trie;

    /// <summary>
    /// A trigram model of the predicates on the paths from the root of a target f-structure to its leaves.
    /// </summary>
    public NgramTrie PredicateModel => _predicateModel.Trie;

    public ISearcher NewSearcher() => new TransferSearcher(this);

    public void Dispose()
    {
        Target.Dispose();
        Names.Dispose();
        Rules.Dispose();
        Parser.Dispose();
        Inflector.Dispose();
        _languageModel.Dispose();
        _predicateModel.Dispose();
        OrderModel.Dispose();
    }
}
