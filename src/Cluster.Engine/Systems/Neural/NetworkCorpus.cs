using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems.Neural.Networks;
using Cluster.Engine.Work;

namespace Cluster.Engine.Systems.Neural;

/// <summary>
/// An aligned corpus as the networks that produce one of its sides learn from it. It gives their layout, their
/// shortlists and their examples. Threads share it.
/// </summary>
internal sealed class NetworkCorpus
{
    // The most words of a side that get embeddings of their own.
    private const int MostWords = 20_000;

    private readonly LinkTable _links;
    private readonly Side _given;
    private readonly Side _produced;
    private readonly bool _producesSource;

    private NetworkCorpus(LinkTable links, Side given, Side produced, bool producesSource)
    {
        _links = links;
        _given = given;
        _produced = produced;
        _producesSource = producesSource;
    }

    public NetworkLayout Layout => new(_given.WordsWithEmbeddings, _produced.WordsWithEmbeddings);

    /// <summary>The corpus for each produced side, by <see cref="NetworkRole.SideIndex"/>.</summary>
    public static NetworkCorpus[] ForBothSides(AlignedCorpus corpus)
    {
        var source = new Side(corpus.Source);
        var target = new Side(corpus.Target);
        return
        [
            new NetworkCorpus(corpus.Links, given: source, produced: target, producesSource: false),
            new NetworkCorpus(corpus.Links, given: target, produced: source, producesSource: true),
        ];
    }

    public Shortlists CountShortlists(WorkContext work)
    {
        Span<long> wordPairs = work.Allocate<long>(_produced.Text.WordCount).Span;
        int filled = 0;
        for (int pair = 0; pair < _links.Count; pair++)
        {
            ReadOnlySpan<int> given = _given.Text[pair];
            ReadOnlySpan<int> produced = _produced.Text[pair];
            int[] positions = PositionsOf(pair);
            for (int word = 0; word < produced.Length; word++)
            {
                wordPairs[filled + word] = Shortlists.PackPair(given[positions[word]], produced[word]);
            }

            filled += produced.Length;
        }

        return Shortlists.Count(wordPairs, _given.Words.Length, _produced.Words);
    }

    /// <summary>
    /// The examples of all the sentence pairs, without end. Each epoch takes the pairs in a new order.
    /// </summary>
    public IEnumerable<NetworkExample> EndlessExamples(bool backwards, SeededRandom random)
    {
        int[] order = [.. Enumerable.Range(0, _links.Count)];
        while (true)
        {
            random.Shuffle<int>(order);
            foreach (int pair in order)
            {
                foreach (NetworkExample example in ExamplesOf(pair, backwards))
                {
                    yield return example;
                }
            }
        }
    }

    private int[] PositionsOf(int pair) =>
        Affiliation.Positions(_links[pair], _producesSource, _produced.Text[pair].Length);

    private NetworkExample[] ExamplesOf(int pair, bool backwards)
    {
        NetworkWord[] produced = _produced.Sentence(pair);
        var examples = new NetworkExample[produced.Length + 1];
        NetworkExample.FillSentence(_given.Sentence(pair), produced, PositionsOf(pair), backwards, examples);
        return examples;
    }

    /// <summary>The source or the target side of the corpus.</summary>
    private sealed class Side
    {
        public Side(EncodedText text)
        {
            Text = text;
            Words = new NetworkWord[text.Vocabulary.Count];
            for (int id = 0; id < Words.Length; id++)
            {
                bool isMarker = id < Vocabulary.FirstWord;
                Words[id] = NetworkWord.Of(id, isMarker ? "" : text.Vocabulary[id]);
            }

            // Ids are in order of frequency. The words that were seen once teach the row of the unknown word.
            int repeatedWords = text.CountWords(text.Vocabulary.Count).Count(count => count > 1);
            WordsWithEmbeddings = Math.Min(MostWords, Vocabulary.FirstWord + repeatedWords);
        }

        public EncodedText Text { get; }

        /// <summary>The vocabulary, by id.</summary>
        public NetworkWord[] Words { get; }

        public int WordsWithEmbeddings { get; }

        public NetworkWord[] Sentence(int pair)
        {
            ReadOnlySpan<int> ids = Text[pair];
            var sentence = new NetworkWord[ids.Length];
            for (int i = 0; i < ids.Length; i++)
            {
                sentence[i] = Words[ids[i]];
            }

            return sentence;
        }
    }
}
