using Cluster.Engine.Models;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Common;
using Cluster.Engine.Systems.Common.Channel;
using Cluster.Engine.Systems.Grammatical.Grammars;

namespace Cluster.Engine.Systems.Grammatical;

/// <summary>
/// Declares the system <c>grammatical</c>. It has the parts of <c>itg</c> too, to which it backs off.
/// </summary>
internal sealed class GrammaticalKind : SystemKind
{
    /// <summary>The grammar with its probabilities.</summary>
    public const string GrammarPart = "target.grammar";

    /// <summary>The grammar's symbols for each target word.</summary>
    public const string WordsPart = "grammar.lexicon";

    private const int DefaultSkip = 4;
    private const int MostSkip = 20;
    private const double UntunedGrammarWeight = 0.02;

    public static FileOption<WrittenGrammar> GrammarOption { get; } =
        new("grammar", "A target grammar for grammatical. By default one is induced from the target treebank.")
        {
            Read = (paths, context) => GrammarFile.Read(paths[0], context.Encoding, context.Work.Note),
            FingerprintOf = grammar => [.. grammar.Fingerprint],
        };

    /// <summary>Sets <see cref="GrammaticalSystem.MostSkipped"/>, which is the paper's K.</summary>
    public static NumberOption SkipOption { get; } =
        new(
            "skip",
            $"The most words in a row that grammatical may leave untranslated. The default is {DefaultSkip}.",
            least: 0,
            MostSkip
        )
        {
            ArgumentName = "K",
        };

    public override string Name => GrammaticalSystem.Name;

    public override double Trust => 0.4;

    public override IReadOnlyList<string> Parts => [ChannelParts.SingletonsPart, GrammarPart, WordsPart];

    public override IReadOnlyList<SystemOption> Options => [SharedOptions.Lexicon, GrammarOption, SkipOption];

    public override bool SearchesSlices => true;

    public override bool GuessesWords => true;

    public override void Check(SystemRequest request)
    {
        RequireCorpusOr(SharedOptions.Lexicon, request);

        // Without a treebank there is no tagger, so the words' tags must come from the lexicon.
        bool hasWrittenGrammar = request.Has(GrammarOption) && request.Has(SharedOptions.Lexicon);
        if (!hasWrittenGrammar && !request.Has(SharedOptions.TargetTreebank))
        {
            throw Needs(audience =>
                $"{SharedOptions.TargetTreebank.NameFor(audience)}, or {GrammarOption.NameFor(audience)} with "
                + audience.Choose(commandLine: "a --lexicon that has tags", library: "a lexicon that has tags")
            );
        }
    }

    public override SystemSettings UntunedSettings(OptionValues options, IReadOnlyList<SystemKind> others)
    {
        Dictionary<string, int> limits = ChannelParts.DefaultLimits();
        limits[GrammaticalSystem.SkipName] = options.Get(SkipOption) ?? DefaultSkip;
        return new SystemSettings(Name, [.. ChannelFeatures.Shared, new("grammar", UntunedGrammarWeight)], limits);
    }

    public override void Train(TrainingData data) => GrammaticalTrainer.Train(data);

    public override ITranslationSystem Open(SystemSettings settings, ModelParts parts, SystemCatalog catalog) =>
        new GrammaticalSystem(settings, parts);
}
