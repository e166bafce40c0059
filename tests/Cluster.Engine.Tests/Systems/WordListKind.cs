using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models;
using Cluster.Engine.Primitives;
using Cluster.Engine.Search;
using Cluster.Engine.Systems;
using Cluster.Engine.Systems.Common;
using Cluster.Engine.Text;

namespace Cluster.Engine.Tests.Systems;

/// <summary>
/// The smallest whole system, with one part, one option and one feature. It replaces each word by the word that it is
/// most often linked to, and copies any other.
/// </summary>
internal class WordListKind : SystemKind
{
    public const string Part = "word.list";

    public static NumberOption LeastLinksOption { get; } =
        new("least-links", "How often two words must be linked.", least: 1, most: 100_000);

    public override string Name => "wordlist";

    public override IReadOnlyList<string> Parts => [Part];

    public override IReadOnlyList<SystemOption> Options => [LeastLinksOption];

    public override SystemSettings UntunedSettings(OptionValues options, IReadOnlyList<SystemKind> others) =>
        new(Name, [new FeatureWeight("copied", -1)], new Dictionary<string, int>());

    public override void Train(TrainingData data)
    {
        int leastLinks = data.Options.Get(LeastLinksOption) ?? 1;
        IEnumerable<TokenLink> commonestFirst = LinkedWords(data.Aligned)
            .CountBy(link => link)
            .Where(counted => counted.Value >= leastLinks)
            .OrderByDescending(counted => counted.Value)
            .Select(counted => counted.Key);
        IEnumerable<string> lines = commonestFirst
            .DistinctBy(link => link.Source)
            .Select(link => $"{link.Source} {link.Target}");
        File.WriteAllLines(data.PathOf(Part), lines);
    }

    public override ITranslationSystem Open(SystemSettings settings, ModelParts parts, SystemCatalog catalog)
    {
        IEnumerable<string[]> rows = File.ReadLines(parts.PathOf(Part)).Select(line => line.Split(' '));
        return new WordListSystem(rows.ToDictionary(row => row[0], row => row[1]));
    }

    private static List<TokenLink> LinkedWords(AlignedCorpus corpus)
    {
        List<TokenLink> linked = [];
        for (int pair = 0; pair < corpus.Source.Count; pair++)
        {
            string[] source = corpus.Source.Spell(pair);
            string[] target = corpus.Target.Spell(pair);
            foreach (WordLink link in corpus.Links[pair])
            {
                linked.Add(new TokenLink(source[link.Source], target[link.Target]));
            }
        }

        return linked;
    }

    private sealed record TokenLink(string Source, string Target);

    private sealed class WordListSystem(Dictionary<string, string> translations) : ITranslationSystem, ISearcher
    {
        public ISearcher NewSearcher() => this;

        public IEnumerable<SearchResult> Search(IReadOnlyList<string[]> sentences, SearchRequest request) =>
            sentences.Select(tokens => new SearchResult([Translate(tokens, request.Weights)], Nodes: tokens.Length));

        public void Dispose() { }

        private Derivation Translate(string[] tokens, float[] weights)
        {
            TargetToken[] words = [.. tokens.Select(TranslateWord)];
            int copied = words.Count(word => word.CopyOf >= 0);
            float[] features = [copied];
            return new Derivation(words, features, Vectors.Dot(features, weights), InCoverage: copied == 0, Steps: []);
        }

        private TargetToken TranslateWord(string token, int position) =>
            translations.TryGetValue(token, out string? translation)
                ? new TargetToken(translation, TargetToken.NoCopy, [position])
                : new TargetToken(token, CopyOf: position, [position]);
    }
}
