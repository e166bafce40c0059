using Cluster.Engine.Adaptation;
using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Patterns.Notation;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Patterns;

/// <summary>
/// The open parts of pattern-based translation (Takeda, 1996), which all its searchers share. It has patterns of two
/// kinds. <em>Written</em> patterns are kept as text, may have symbols, heads and features, and come from a user or
/// from corrected sentences. <em>Induced</em> patterns come from a corpus, lie in mapped tables, and have only words
/// and gaps. <see cref="PatternChart"/> is where both meet a sentence.
/// </summary>
internal sealed class PatternSystem : ITranslationSystem
{
    public const string Name = "pattern";

    // The names of its search limits in the manifest.
    public const string BeamName = "beam";
    public const string TableLimitName = "table";

    public const int DefaultTableLimit = 20;

    private readonly LanguageModel _languageModel;

    public PatternSystem(SystemSettings settings, ModelParts parts)
    {
        Beam = settings.Limits[BeamName];
        TableLimit = settings.Limits[TableLimitName];
        SourceSide = new TextSide(parts.Manifest.From, parts.Manifest.Tokenized);
        TargetSide = new TextSide(parts.Manifest.To, parts.Manifest.Tokenized, isTarget: true);

        // Patterns that were learned later are read later, and so outrank those given to training.
        Written = new PatternSet(SourceSide, TargetSide);
        ReadWrittenPatterns(parts, PatternKind.WrittenPart);
        ReadWrittenPatterns(parts, LearnedParts.Log);

        Source = new Vocabulary(parts.PathOf(PartNames.SourceVocabulary));
        Target = new Vocabulary(parts.PathOf(PartNames.TargetVocabulary));
        if (parts.Has(PatternKind.InducedPart))
        {
            Phrases = new PhraseTable(parts.PathOf(PartNames.Phrases));
            GappedPhrases = new PhraseTable(parts.PathOf(PatternKind.InducedPart));
        }

        SourceAnalyser = OpenAnalyser(parts, PartNames.SourceAnalyser);
        TargetAnalyser = OpenAnalyser(parts, PartNames.TargetAnalyser);
        _languageModel = LanguageModel.Open(parts.PathOf(PartNames.LanguageModel));
    }

    public TextSide SourceSide { get; }

    public TextSide TargetSide { get; }

    public PatternSet Written { get; }

    public Vocabulary Source { get; }

    public Vocabulary Target { get; }

    /// <summary>The induced patterns that are all words, or null for a model with no corpus.</summary>
    public PhraseTable? Phrases { get; }

    /// <summary>The induced patterns that have gaps, or null for a model with no corpus.</summary>
    public PhraseTable? GappedPhrases { get; }

    /// <summary>
    /// Whether the model was trained on a corpus, and so can translate what no written pattern covers.
    /// </summary>
    public bool HasInducedPatterns => Phrases is not null;

    public Analyser? SourceAnalyser { get; }

    public Analyser? TargetAnalyser { get; }

    /// <summary>The target language model.</summary>
    public NgramTrie Ngrams => _languageModel.Trie;

    /// <summary>The beam when none is asked for.</summary>
    public int Beam { get; }

    /// <summary>The most induced patterns with one source that search tries.</summary>
    public int TableLimit { get; }

    public ISearcher NewSearcher() => new PatternSearcher(this);

    public void Dispose()
    {
        Source.Dispose();
        Target.Dispose();
        Phrases?.Dispose();
        GappedPhrases?.Dispose();
        SourceAnalyser?.Dispose();
        TargetAnalyser?.Dispose();
        _languageModel.Dispose();
    }

    private static Analyser? OpenAnalyser(ModelParts parts, string part) =>
        parts.Has(part) ? Analyser.Open(parts.PathOf(part)) : null;

    /// <summary>
    /// Both parts are logs of changes. The patterns that were given to training are stored as one change, numbered 0.
    /// </summary>
    private void ReadWrittenPatterns(ModelParts parts, string logPart)
    {
        if (!parts.Has(logPart))
        {
            return;
        }

        foreach (Change change in ChangeLog.Read(parts.PathOf(logPart)).Changes)
        {
            Written.Read(change.Patterns, $"The patterns of change {change.Number}");
        }
    }
}
