using Cluster.Engine.Adaptation;
using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Patterns.Notation;
using Cluster.Engine.Systems.Phrase;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Patterns;

/// <summary>Pattern-based translation (Takeda, 1996): induced patterns in mapped tables, and written ones from the user and from <c>learn</c>.</summary>
internal sealed class PatternSystem : ITranslationSystem
{
    public const string Name = "pattern";

    public const string BeamName = "beam";
    public const string TableLimitName = "table";
    public const int DefaultTableLimit = 20;

    private readonly LanguageModel _languageModel;

    public PatternSystem(SystemSettings settings, ModelParts parts)
    {
        (Beam, TableLimit) = (settings.Limits[BeamName], settings.Limits[TableLimitName]);
        (SourceSide, TargetSide) = (
            new TextSide(parts.Manifest.From, parts.Manifest.Tokenized),
            new TextSide(parts.Manifest.To, parts.Manifest.Tokenized, isTarget: true)
        );
        Written = new PatternSet(SourceSide, TargetSide);
        foreach (
            string log in ((string[])[PatternKind.WrittenPart, LearnedParts.Log]).Where(parts.Has).Select(parts.PathOf)
        )
        {
            ChangeLog
                .Read(log)
                .Changes.ToList()
                .ForEach(change => Written.Read(change.Patterns, $"The patterns of change {change.Number}"));
        }

        Source = new Vocabulary(parts.PathOf(PartNames.SourceVocabulary));
        Target = new Vocabulary(parts.PathOf(PartNames.TargetVocabulary));
        Phrases = parts.Has(PatternKind.InducedPart) ? new PhraseTable(parts.PathOf(PartNames.Phrases)) : null;
        Gapped = parts.Has(PatternKind.InducedPart) ? new PhraseTable(parts.PathOf(PatternKind.InducedPart)) : null;
        SourceAnalyser = parts.Has(PartNames.SourceAnalyser)
            ? Analyser.Open(parts.PathOf(PartNames.SourceAnalyser))
            : null;
        TargetAnalyser = parts.Has(PartNames.TargetAnalyser)
            ? Analyser.Open(parts.PathOf(PartNames.TargetAnalyser))
            : null;
        _languageModel = Models.LanguageModels.LanguageModel.Open(parts.PathOf(PartNames.LanguageModel));
    }

    public TextSide SourceSide { get; }

    public TextSide TargetSide { get; }

    public PatternSet Written { get; }

    public Vocabulary Source { get; }

    public Vocabulary Target { get; }

    /// <summary>The induced patterns that are all words, or null for a model with no corpus.</summary>
    public PhraseTable? Phrases { get; }

    /// <summary>Likewise those with nonterminals.</summary>
    public PhraseTable? Gapped { get; }

    public Analyser? SourceAnalyser { get; }

    public Analyser? TargetAnalyser { get; }

    public NgramTrie LanguageModel => _languageModel.Trie;

    public int Beam { get; }

    /// <summary>The most induced patterns with one source that search tries.</summary>
    public int TableLimit { get; }

    public ISearcher NewSearcher() => new PatternSearcher(this);

    public void Dispose() =>
        Array.ForEach<IDisposable?>(
            [Source, Target, Phrases, Gapped, SourceAnalyser, TargetAnalyser, _languageModel],
            part => part?.Dispose()
        );

    public static void Train(TrainingData data)
    {
        if (data.Options.Get(PatternKind.PatternsOption) is { } file)
        {
            new ChangeLog([new Change(0, [], [], [.. file.Entries])]).Write(data.PathOf(PatternKind.WrittenPart));
        }

        if (data.Source.Count > 0 && !data.Has(PatternKind.InducedPart))
        {
            PhraseTrainer.Train(data);
            using var languageModel = Models.LanguageModels.LanguageModel.Open(
                data.PathOf(PartNames.LanguageModel),
                data.Work
            );
            PhrasePruning pruning = PhraseFeatures.Pruning(PhraseTrainer.Untuned.Weights, DefaultTableLimit);
            PhraseTableTrainer.Train(
                data.Aligned,
                languageModel.Trie,
                pruning with
                {
                    Limit = DefaultTableLimit,
                },
                data.PathOf(PatternKind.InducedPart),
                data.Work,
                gaps: true
            );
        }
    }
}
