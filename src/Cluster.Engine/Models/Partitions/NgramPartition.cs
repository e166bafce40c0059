using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.PartFiles;

namespace Cluster.Engine.Models.Partitions;

/// <summary>
/// The n-grams of a language model whose first words belong to one partition. They form a tree in which an n-gram's
/// children are the n-grams that add one word to it, so a slice is cut by one walk that skips every subtree which no
/// sentence of the request can spell.
/// </summary>
internal sealed unsafe class NgramPartition(string path) : IDisposable
{
    // The entries in breadth-first order, with one more to end the last one's children.
    private const int EntriesSection = 0;

    // One number: how many of the entries, from the first on, are unigrams.
    private const int UnigramCountSection = 1;

    // A context stays a state even in a slice that has none of its successors, and a slice tells a state by a back-off
    // whose bits are not all zero. So a state whose back-off is zero stores this instead.
    private const float NegativeZero = -0f;

    private static readonly PartFormat Format = new("lm-partition", Version: 1, Sections: 2);

    private readonly MappedPart _part = new(path, Format);

    /// <summary>Writes the subtrees of the given first words.</summary>
    /// <param name="path">The file to write.</param>
    /// <param name="trie">The whole language model.</param>
    /// <param name="lastStates">What <see cref="NgramTrie.LastStates"/> gives.</param>
    /// <param name="firstWords">The words that belong to this partition.</param>
    public static void Write(string path, NgramTrie trie, uint[] lastStates, IEnumerable<int> firstWords)
    {
        using var part = new PartWriter(path, Format);
        List<NgramTrie.Successor> level = [.. firstWords.Select(trie.Unigram)];
        int unigramCount = level.Count;
        int firstChild = unigramCount;
        for (int contextLength = 0; level.Count > 0; contextLength++)
        {
            List<NgramTrie.Successor> children = [];
            foreach ((int word, float logProb, uint nextState) in level)
            {
                int childrenBefore = children.Count;
                float backoff = 0;

                // An n-gram that is no state itself leads to that of a shorter one, and shorter ones are laid out
                // first.
                if (nextState > lastStates[contextLength])
                {
                    float stored = trie.ReadNode(nextState, children);
                    backoff = stored == 0 ? NegativeZero : stored;
                }

                part.Append([new Entry(word, logProb, backoff, firstChild)]);
                firstChild = checked(firstChild + children.Count - childrenBefore);
            }

            level = children;
        }

        part.WriteSection([new Entry(Word: 0, LogProb: 0, Backoff: 0, firstChild)]);
        part.WriteSection([unigramCount]);
    }

    /// <summary>
    /// Writes the n-grams whose words all occur in one of the lists, as <see cref="NgramSlice"/> reads them.
    /// </summary>
    public void Cut(List<int[]> sentences, IBufferWriter<byte> slice)
    {
        // Each word of the request gets the set of the sentences that have it. All other words share the first, empty
        // set.
        int highestWord = sentences.SelectMany(words => words).DefaultIfEmpty().Max();
        int[] setOfWord = new int[Math.Min(NgramSlice.MaxWord, highestWord) + 1];
        List<SentenceSet> sets = [default];
        foreach ((int sentence, int[] words) in sentences.Index())
        {
            foreach (int word in words.Where(word => word < setOfWord.Length))
            {
                if (setOfWord[word] == 0)
                {
                    setOfWord[word] = sets.Count;
                    sets.Add(default);
                }

                sets[setOfWord[word]] = sets[setOfWord[word]].With(sentence);
            }
        }

        var walk = new Walk(_part.Pointer<Entry>(EntriesSection), setOfWord, CollectionsMarshal.AsSpan(sets), slice);
        walk.Run(unigramCount: _part.Section<int>(UnigramCountSection)[0]);
    }

    public void Dispose() => _part.Dispose();

    /// <summary>
    /// An n-gram by its last word. Its children run from <paramref name="FirstChild"/> to the next entry's.
    /// </summary>
    private readonly record struct Entry(int Word, float LogProb, float Backoff, int FirstChild);

    /// <summary>A depth-first walk that writes each n-gram whose words all occur in some one sentence.</summary>
    private ref struct Walk(Entry* entries, int[] setOfWord, ReadOnlySpan<SentenceSet> sets, IBufferWriter<byte> slice)
    {
        private readonly ReadOnlySpan<SentenceSet> _sets = sets;
        private NgramSlice.Writer _output = new(slice);

        public void Run(int unigramCount)
        {
            Visit(first: 0, end: unigramCount, contextLength: 0, SentenceSet.All);
            _output.Finish();
        }

        /// <summary>
        /// Visits the children of one context, all of whose words the sentences <paramref name="haveContext"/> have.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Visit(int first, int end, int contextLength, SentenceSet haveContext)
        {
            for (Entry* entry = entries + first; entry < entries + end; entry++)
            {
                int set = entry->Word < setOfWord.Length ? setOfWord[entry->Word] : 0;
                SentenceSet haveNgram = haveContext.Intersect(_sets[set]);
                if (haveNgram.IsEmpty)
                {
                    continue;
                }

                _output.Add(contextLength, entry->Word, entry->LogProb, entry->Backoff);
                int endOfChildren = entry[1].FirstChild;
                if (endOfChildren > entry->FirstChild)
                {
                    Visit(entry->FirstChild, endOfChildren, contextLength + 1, haveNgram);
                }
            }
        }
    }
}
