using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;
using Cluster.Engine.Work;

namespace Cluster.Engine.Tests.Learning.Extraction;

public class PhraseExtractorTests
{
    [Fact]
    public void FindsExactlyTheConsistentPairs()
    {
        for (int seed = 0; seed < 300; seed++)
        {
            var random = SeededRandom.For(2, seed);
            string[] Side() =>
                [.. Enumerable.Range(0, 1 + random.Next(11)).Select(i => random.Next(15) == 0 ? "#" : $"w{i}")];
            (string[] source, string[] target) = (Side(), Side());
            WordLink[] links =
            [
                .. Enumerable
                    .Range(0, random.Next(10))
                    .Select(_ => new WordLink(random.Next(source.Length), random.Next(target.Length)))
                    .Distinct()
                    .Order(),
            ];
            IEnumerable<(int, int, int, int)> expected =
                from s in Spans(source)
                from t in Spans(target)
                let sides = links.Select(link => (Inside(link.Source, s), Inside(link.Target, t)))
                where sides.Contains((true, true)) && sides.All(side => side.Item1 == side.Item2)
                select (s.Start, s.Length, t.Start, t.Length);
            Assert.Equal(
                expected.Order(),
                Extract(source, target, links)
                    .Select(found =>
                        (
                            (int)found.SourceStart,
                            (int)found.SourceLength,
                            (int)found.TargetStart,
                            (int)found.TargetLength
                        )
                    )
                    .Order()
            );
        }

        static bool Inside(int position, (int Start, int Length) span) =>
            position >= span.Start && position < span.Start + span.Length;

        static IEnumerable<(int Start, int Length)> Spans(string[] words) =>
            from start in Enumerable.Range(0, words.Length)
            from length in Enumerable.Range(1, Math.Min(PhraseExtractor.MaxLength, words.Length - start))
            where !words.Skip(start).Take(length).Contains("#")
            select (start, length);
    }

    [Fact]
    public void OrientationsComeFromTheCorners()
    {
        PhraseOccurrence[] found = Extract(
            ["the", "red", "car"],
            ["la", "voiture", "rouge"],
            [new(0, 0), new(1, 2), new(2, 1)]
        );
        (Orientation, Orientation) Of(int start, int length) =>
            found
                .Where(pair => pair.SourceStart == start && pair.SourceLength == length)
                .Select(pair => (pair.Before, pair.After))
                .Single();
        Assert.Equal((Orientation.Monotone, Orientation.Discontinuous), Of(0, 1));
        Assert.Equal((Orientation.Discontinuous, Orientation.Swap), Of(2, 1));
        Assert.Equal((Orientation.Swap, Orientation.Discontinuous), Of(1, 1));
        Assert.Equal((Orientation.Monotone, Orientation.Monotone), Of(1, 2));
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
        WordLink[] links = [new(0, 0), new(0, 1)];
        (float inverse, float direct) = new WordTranslations(
            new AlignedCorpus(source, target, Table(links, [new(0, 0)]), "#")
        ).Weigh(source[0], target[0], links);

        // a has x twice and y once. b is the only word that is ever unlinked.
        Assert.Equal(2 / 3.0 * (1 / 3.0), Math.Exp(direct), 5);
        Assert.Equal((1 + 1) / 2.0 * 1, Math.Exp(inverse), 5);
    }

    private static PhraseOccurrence[] Extract(string[] source, string[] target, WordLink[] links)
    {
        var extractor = new PhraseExtractor(
            new AlignedCorpus(EncodedText.Encode([source]), EncodedText.Encode([target]), Table([links]), "#"),
            bucketBits: 1,
            area: null
        );
        extractor.Extract(0);
        return
        [
            .. extractor.Buckets.SelectMany(bucket => Enumerable.Range(0, bucket.Count).Select(index => bucket[index])),
        ];
    }

    private static LinkTable Table(params WordLink[][] pairs)
    {
        var table = new LinkTable(pairs.Length, new WorkContext());
        table.Fill(0, pair => pairs[pair]);
        return table;
    }
}
