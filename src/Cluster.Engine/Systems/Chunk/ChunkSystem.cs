using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Itg;
using Cluster.Engine.Work;

namespace Cluster.Engine.Systems.Chunk;

/// <summary>Where the features of the chunk system lie in a vector, after the <see cref="Search.Forests.RuleFeatures"/>. Its own counts the selected senses.</summary>
internal static class ChunkFeatures
{
    public const int Mapped = 5;
    public const int Inverted = 6;
    public const int Skipped = 7;
    public const int SkipLogProb = 8;
    public const int Table = 9;

    /// <summary>These make it the paper's pipeline, in which the selected senses and the mapping rules all but decide.</summary>
    public static IReadOnlyList<FeatureWeight> Untuned { get; } =
    [
        new("lm", 0.12),
        new("word_penalty", -0.2),
        new("entry_penalty", 0),
        new(FeatureWeight.Unknown, -100),
        new("unselected", -0.5),
        new("mapped", 0.3),
        new("inverted", -0.3),
        new("skipped", -0.2),
        new("skip", 0.1),
        .. PhraseTableTrainer.Scores,
    ];
}

/// <summary>Chunk-by-chunk transfer (Chen and Chen, 1995). Its dictionary is the channel systems': the user's lexicon, and the short entries of a learned one.</summary>
internal sealed class ChunkSystem(SystemSettings settings, ModelParts parts) : ITranslationSystem
{
    public const string Name = "chunk";

    // A dictionary has words, and a few fixed expressions.
    private const int LongestLearned = 3;
    private const int MostSenses = 8;

    public ChannelParts Parts { get; } = new(settings, parts);

    public Text.TextSide TargetSide { get; } = new(parts.Manifest.To, parts.Manifest.Tokenized, isTarget: true);

    public Analyser Chunker { get; } = Analyser.Open(parts.PathOf(PartNames.SourceAnalyser));

    public Associations Associations { get; } = new(parts.PathOf(ChunkKind.AssociationsPart));

    public ILookup<string, string[]> Rules { get; } = StructureRules.Open(parts.PathOf(ChunkKind.StructuresPart));

    /// <summary>The senses of some source words, commonest first. The user's entries replace learned ones.</summary>
    public List<PhraseEntry> Senses(ReadOnlySpan<int> words) => Senses(Parts.Given, Parts.Learned, words);

    public ISearcher NewSearcher() => new ChunkSearcher(this);

    public void Dispose() => Array.ForEach<IDisposable>([Parts, Chunker, Associations], part => part.Dispose());

    private static List<PhraseEntry> Senses(PhraseTable? given, PhraseTable? learned, ReadOnlySpan<int> words)
    {
        ulong hash = PhraseHash.Of(words);
        return given?.Find(hash, words) is > 0 and long own ? PhraseEntry.Read(given, own)
            : learned is null || words.Length > LongestLearned ? []
            :
            [
                .. PhraseEntry
                    .Read(learned, learned.Find(hash, words))
                    .OrderByDescending(entry => entry.Scores[2])
                    .Take(MostSenses),
            ];
    }

    public static void Train(TrainingData data)
    {
        ChannelParts.Train(data);
        StructureRules.Write(
            data.PathOf(ChunkKind.StructuresPart),
            data.Options.Get(ChunkKind.StructuresOption)
                ?? StructureRules.Shipped(data.SourceSide.Language, data.TargetSide.Language)
        );
        if (data.Has(ChunkKind.AssociationsPart))
        {
            return;
        }

        data.Work.Progress(new WorkProgress("Measuring word associations", 0, 0, "lines"));
        using PhraseTable? given = data.Has(PartNames.UserLexicon) ? new(data.PathOf(PartNames.UserLexicon)) : null,
            learned = data.Source.Count > 0 ? new(data.PathOf(PartNames.Phrases)) : null;
        HashSet<ulong> senses =
        [
            .. Enumerable
                .Range(0, data.Source.Vocabulary.Count)
                .SelectMany(word => Senses(given, learned, [word]))
                .Select(sense => PhraseHash.Of(sense.Words)),
        ];

        // Source words count in their base forms, as the paper's "fly" does for "flying".
        using Analyser analyser = Analyser.Open(data.PathOf(PartNames.SourceAnalyser));
        Dictionary<string, ulong> lemmas = [];
        ulong Lemma(string token) =>
            lemmas.TryGetValue(token, out ulong key) ? key : lemmas[token] = KeyOf(analyser, token);
        Associations.Write(
            data.PathOf(ChunkKind.AssociationsPart),
            (data.Options.Get(ChunkKind.SourceTextOption) ?? [])
                .Select(data.SourceSide.Tokenize)
                .Concat(Enumerable.Range(0, data.Source.Count).Select(data.Source.Spell))
                .Select(tokens => tokens.Select((token, at) => (Lemma(token), at, at + 1)).ToList()),
            Enumerable.Range(0, data.Target.Count).Select(line => Expressions(data.Target[line], senses))
        );
    }

    /// <summary>What stands for a source word in the associations.</summary>
    public static ulong KeyOf(Analyser analyser, string token) =>
        Evaluation.ScoreTokenizer.Hash(analyser.ParseWords([token])[0].Lemma.ToLowerInvariant());

    private static List<(ulong, int, int)> Expressions(ReadOnlySpan<int> words, HashSet<ulong> senses)
    {
        List<(ulong, int, int)> found = [];
        for (int start = 0; start < words.Length; start++)
        {
            ulong hash = PhraseHash.Empty;
            for (int end = start + 1; end <= Math.Min(words.Length, start + PhraseExtractor.MaxLength); end++)
            {
                found.AddRange(
                    senses.Contains(hash = PhraseHash.Extend(hash, words[end - 1])) ? [(hash, start, end)] : []
                );
            }
        }

        return found;
    }
}
