using Cluster.Engine.Adaptation;
using Cluster.Engine.Models;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Common;
using Cluster.Engine.Systems.Patterns.Integration;
using Cluster.Engine.Systems.Patterns.Notation;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Patterns;

/// <summary>Declares the system <c>pattern</c>, which learns from a corpus, a user's patterns or both.</summary>
internal sealed class PatternKind : SystemKind
{
    /// <summary>The patterns with gaps that were induced from the corpus.</summary>
    public const string InducedPart = "patterns.lexicon";

    /// <summary>The lines of <see cref="PatternsOption"/>.</summary>
    public const string WrittenPart = "user.patterns";

    private const int DefaultBeam = 50;

    public static FileOption<PatternFile> PatternsOption { get; } =
        new("patterns", "Translation patterns for the system pattern, one a line.")
        {
            Read = (paths, context) => PatternFile.Read(paths[0], context.Encoding, context.Work.Note),
            FingerprintOf = file => file.Lines,
            EntriesOf = WordsOfPatterns,
        };

    public override string Name => PatternSystem.Name;

    public override double Trust => 0.8;

    public override IReadOnlyList<string> Parts => [InducedPart, WrittenPart];

    public override IReadOnlyList<SystemOption> Options => [PatternsOption];

    public override SystemOption DefaultWith => PatternsOption;

    public override bool LearnsPatterns => true;

    public override void Check(SystemRequest request) => RequireCorpusOr(PatternsOption, request);

    public override SystemSettings UntunedSettings(OptionValues options, IReadOnlyList<SystemKind> others)
    {
        var limits = new Dictionary<string, int>
        {
            [PatternSystem.BeamName] = DefaultBeam,
            [PatternSystem.TableLimitName] = PatternSystem.DefaultTableLimit,
        };
        return new SystemSettings(Name, PatternFeatures.Untuned, limits);
    }

    public override void Train(TrainingData data) => PatternTrainer.Train(data);

    public override ITranslationSystem Open(SystemSettings settings, ModelParts parts, SystemCatalog catalog) =>
        new PatternSystem(settings, parts);

    public override void LearnPatterns(PatternLearningContext lesson) => CorpusIntegration.Run(lesson);

    /// <summary>Checks the patterns, and returns the words of each one's source and target.</summary>
    private static IEnumerable<TokenPair> WordsOfPatterns(PatternFile file, TextSide source, TextSide target)
    {
        var patterns = new PatternSet(source, target);
        patterns.Read(file.Lines, file.Name);
        return patterns.All.Select(pattern => new TokenPair(WordsOf(pattern.Source), WordsOf(pattern.Target)));
    }

    /// <summary>A rule's words, and the heads that its nonterminals ask for.</summary>
    private static string[] WordsOf(Side side) =>
        [.. side.Elements.Select(element => element.IsWord ? element.Text : element.Head).OfType<string>()];
}
