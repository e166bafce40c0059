using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Models;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Common;
using Cluster.Engine.Systems.Common.Channel;

namespace Cluster.Engine.Systems.Chunk;

/// <summary>Declares the system <c>chunk</c>, which needs a source treebank, and a corpus or a lexicon.</summary>
internal sealed class ChunkKind : SystemKind
{
    /// <summary>Which words go together, in each language.</summary>
    public const string AssociationsPart = "word.associations";

    /// <summary>The rules that order each predicate-argument structure.</summary>
    public const string StructuresPart = "structure.rules";

    public static FileOption<IReadOnlyList<string>> SourceTextOption { get; } =
        new("source-monolingual", "Source text from which chunk learns which words go together.")
        {
            TakesMany = true,
            Read = (paths, context) => new StoredLines([.. paths], context.Encoding, context.Work),
            FingerprintOf = lines => lines,
        };

    public static FileOption<StructureRule[]> StructuresOption { get; } =
        new("structures", "How chunk orders each predicate-argument structure. English to Chinese has rules built in.")
        {
            Read = (paths, context) => StructureRuleFile.Read(paths[0], context.Encoding, context.Work.Note),
            FingerprintOf = rules => [.. rules.Select(rule => $"{rule.Structure} {string.Join(' ', rule.Elements)}")],
        };

    public override string Name => ChunkSystem.Name;

    public override IReadOnlyList<string> Parts => [ChannelParts.SingletonsPart, AssociationsPart, StructuresPart];

    public override IReadOnlyList<SystemOption> Options => [SharedOptions.Lexicon, SourceTextOption, StructuresOption];

    public override void Check(SystemRequest request)
    {
        RequireCorpusOr(SharedOptions.Lexicon, request);
        if (!request.Has(SharedOptions.SourceTreebank))
        {
            throw Needs(audience =>
                $"{SharedOptions.SourceTreebank.NameFor(audience)}, from which it learns its tagger and chunker"
            );
        }
    }

    public override SystemSettings UntunedSettings(OptionValues options, IReadOnlyList<SystemKind> others) =>
        new(Name, ChunkFeatures.Untuned, ChannelParts.DefaultLimits());

    public override void Train(TrainingData data) => ChunkTrainer.Train(data);

    public override ITranslationSystem Open(SystemSettings settings, ModelParts parts, SystemCatalog catalog) =>
        new ChunkSystem(settings, parts);
}
