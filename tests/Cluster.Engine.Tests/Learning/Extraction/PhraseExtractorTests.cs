using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;
using Cluster.Engine.Work;

namespace Cluster.Engine.Tests.Learning.Extraction;

/// <summary>Checks which phrase pairs an alignment gives, and their orientations and lexical weights.</summary>
public class PhraseExtractorTests
{
    private const string ExcludedWord = "#";

    [Fact]
    public void FindsExactlyTheConsistentPairs()
    {
        for (int seed = 0; seed < 300; seed++)
        {
            var random = SeededRandom.For(2, seed);
            string[] source = RandomSentence(random);
            string[] target = RandomSentence(random);
            WordLink[] links = RandomLinks(source.Length, target.Length, random);

            IEnumerable<PairPlace> found = Extract(source, target, links).Select(SpansOf);

            Assert.Equal(InOrder(ConsistentPairs(source, target, links)), InOrder(found));
        }
    }

    [Theory]
    [InlineData("the", Orientation.Monotone, Orientation.Discontinuous)]
    [InlineData("car", Orientation.Discontinuous, Orientation.Swap)]
    [InlineData("red", Orientation.Swap, Orientation.Discontinuous)]
    [InlineData("red car", Orientation.Monotone, Orientation.Monotone)]
    internal void OrientationsComeFromTheCorners(string phrase, Orientation own, Orientation next)
    {
        string[] source = ["the", "red", "car"];
        List<PhraseOccurrence> found = Extract(source, ["la", "voiture", "rouge"], [new(0, 0), new(1, 2), new(2, 1)]);

        PhraseOccurrence pair = found.Single(pair =>
            string.Join(' ', source, pair.SourceStart, pair.SourceLength) == phrase
        );

        Assert.Equal(own, pair.Orientation);
        Assert.Equal(next, pair.NextOrientation);
    }

    [Fact]
    public void LexicalWeightsAverageOverLinksAndUseTheEmptyWord()
    {
        var source = EncodedText.Encode([
            ["a", "b"],
            ["a"],
        ]);
        var target = EncodedText.Encode([
            ["x", "y"],
            ["x"],
        ]);
        WordLink[] firstLinks = [new(0, 0), new(0, 1)];
        WordLink[] secondLinks = [new(0, 0)];
        var corpus = new AlignedCorpus(source, target, LinkTableOf([firstLinks, secondLinks]), ExcludedWord);

        LexicalWeights weights = new WordTranslations(corpus).LexicalWeightsOf(source[0], target[0], firstLinks);

        // The word a has x twice and y once. The word b is the only one that is ever unlinked.
        Assert.Equal(2 / 3.0 * (1 / 3.0), Math.Exp(weights.Direct), 5);
        Assert.Equal((1 + 1) / 2.0 * 1, Math.Exp(weights.Inverse), 5);
    }

    private static string[] RandomSentence(SeededRandom random)
    {
        string[] words = new string[1 + random.Next(11)];
        for (int i = 0; i < words.Length; i++)
        {
            words[i] = random.Next(15) == 0 ? ExcludedWord : $"w{i}";
        }

        return words;
    }

    private static WordLink[] RandomLinks(int sourceLength, int targetLength, SeededRandom random)
    {
        SortedSet<WordLink> links = [];
        int attempts = random.Next(10);
        for (int attempt = 0; attempt < attempts; attempt++)
        {
            links.Add(new WordLink(random.Next(sourceLength), random.Next(targetLength)));
        }

        return [.. links];
    }

    /// <summary>
    /// The phrase pairs by their definition: some link lies inside, and no link has only one end inside.
    /// </summary>
    private static IEnumerable<PairPlace> ConsistentPairs(string[] source, string[] target, WordLink[] links) =>
        from sourceSpan in AllowedSpans(source)
        from targetSpan in AllowedSpans(target)
        where links.Any(link => sourceSpan.Contains(link.Source))
        where links.All(link => sourceSpan.Contains(link.Source) == targetSpan.Contains(link.Target))
        select new PairPlace(sourceSpan, targetSpan);

    private static IEnumerable<WordSpan> AllowedSpans(string[] words) =>
        from start in Enumerable.Range(0, words.Length)
        from length in Enumerable.Range(1, Math.Min(PhraseExtractor.MaxLength, words.Length - start))
        where !words.Skip(start).Take(length).Contains(ExcludedWord)
        select new WordSpan(start, length);

    private static PairPlace SpansOf(PhraseOccurrence found) =>
        new(new WordSpan(found.SourceStart, found.SourceLength), new WordSpan(found.TargetStart, found.TargetLength));

    private static IEnumerable<PairPlace> InOrder(IEnumerable<PairPlace> pairs) =>
        pairs.OrderBy(pair => pair.ToString(), StringComparer.Ordinal);

    private static List<PhraseOccurrence> Extract(string[] source, string[] target, WordLink[] links)
    {
        var sourceText = EncodedText.Encode([source]);
        var targetText = EncodedText.Encode([target]);
        var corpus = new AlignedCorpus(sourceText, targetText, LinkTableOf([links]), ExcludedWord);
        var twoBuckets = new OccurrenceBuckets(bucketBits: 1, area: null);
        new PhraseExtractor(corpus, twoBuckets).Extract(0);

        List<PhraseOccurrence> found = [];
        twoBuckets.MoveTo(0, found);
        twoBuckets.MoveTo(1, found);
        return found;
    }

    private static LinkTable LinkTableOf(WordLink[][] linksByPair)
    {
        var table = new LinkTable(linksByPair.Length, new WorkContext());
        table.Fill(0, pair => linksByPair[pair]);
        return table;
    }

    private readonly record struct WordSpan(int Start, int Length)
    {
        public bool Contains(int position) => position >= Start && position < Start + Length;
    }

    private readonly record struct PairPlace(WordSpan Source, WordSpan Target);
}
