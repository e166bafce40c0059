using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.PartFiles;

namespace Cluster.Engine.Models.Partitions;

/// <summary>
/// The n-grams of a language model whose first words belong to one partition. Sections: the <see cref="Entry"/>s in
/// breadth-first order, with one more to end the last one's children; and the number of unigrams among them.
/// </summary>
internal sealed unsafe class NgramPartition(string path) : IDisposable
{
    private static readonly PartFormat Format = new("lm-partition", 1, Sections: 2);

    private readonly MappedPart _part = new(path, Format);

    /// <summary>Writes the subtrees of the given first words. <paramref name="lastStates"/> is from <see cref="NgramTrie.LastStates"/>.</summary>
    public static void Write(string path, NgramTrie trie, uint[] lastStates, IEnumerable<int> firstWords)
    {
        using var part = new PartWriter(path, Format);
        List<NgramTrie.Successor> level = [.. firstWords.Select(trie.Unigram)];
        int unigrams = level.Count;
        int firstChild = unigrams;
        for (int length = 0; level.Count > 0; length++)
        {
            var children = new List<NgramTrie.Successor>();
            uint lastShorter = lastStates[length];
            foreach ((int word, float logProb, uint next) in level)
            {
                int before = children.Count;
                float backoff = next > lastShorter ? trie.ReadNode(next, children) : 0;

                // A context whose successors are all left out of a slice must still be a state there, which minus zero says.
                part.Append([new Entry(word, logProb, next > lastShorter && backoff == 0 ? -0f : backoff, firstChild)]);
                firstChild = checked(firstChild + children.Count - before);
            }

            level = children;
        }

        part.WriteSection([new Entry(0, 0, 0, firstChild)]);
        part.WriteSection([unigrams]);
    }

    /// <summary>Writes the n-grams whose words all occur in one of the lists, as <see cref="NgramSlice"/> reads them.</summary>
    public void Cut(List<int[]> sentences, IBufferWriter<byte> slice)
    {
        // Each word gets a bit for every sentence that has it. An n-gram is needed while the AND of its words' bits is not zero.
        var maskOf = new Dictionary<int, int>();
        var masks = new List<Vector512<ulong>> { default };
        foreach ((int sentence, int[] words) in sentences.Index())
        {
            foreach (int word in words)
            {
                if (maskOf.TryAdd(word, masks.Count))
                {
                    masks.Add(default);
                }

                MemoryMarshal.Cast<Vector512<ulong>, ulong>(CollectionsMarshal.AsSpan(masks))[
                    (8 * maskOf[word]) + (sentence / 64)
                ] |= 1UL << sentence;
            }
        }

        int[] maskIndexes = new int[Math.Min(NgramSlice.MaxWord, maskOf.Keys.DefaultIfEmpty().Max()) + 1];
        foreach ((int word, int index) in maskOf.Where(pair => pair.Key < maskIndexes.Length))
        {
            maskIndexes[word] = index;
        }

        var walk = new Walk(
            _part.Pointer<Entry>(0),
            maskIndexes,
            CollectionsMarshal.AsSpan(masks),
            new NgramSlice.Writer(slice)
        );
        walk.Visit(0, _part.Section<int>(1)[0], 0, Vector256<ulong>.AllBitsSet, Vector256<ulong>.AllBitsSet);
        walk.Output.Finish();
    }

    public void Dispose() => _part.Dispose();

    private readonly record struct Entry(int Word, float LogProb, float Backoff, int FirstChild);

    private ref struct Walk(
        Entry* entries,
        int[] maskIndexes,
        ReadOnlySpan<Vector512<ulong>> masks,
        NgramSlice.Writer output
    )
    {
        public NgramSlice.Writer Output = output;

        private readonly ReadOnlySpan<Vector256<ulong>> _halves = MemoryMarshal.Cast<
            Vector512<ulong>,
            Vector256<ulong>
        >(masks);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Visit(int first, int end, int depth, Vector256<ulong> low, Vector256<ulong> high)
        {
            for (Entry* entry = entries + first; entry < entries + end; entry++)
            {
                int index = entry->Word < maskIndexes.Length ? maskIndexes[entry->Word] : 0;
                (Vector256<ulong> stillLow, Vector256<ulong> stillHigh) = (
                    low & _halves[2 * index],
                    high & _halves[(2 * index) + 1]
                );
                if ((stillLow | stillHigh) != Vector256<ulong>.Zero)
                {
                    Output.Add(depth, entry->Word, entry->LogProb, entry->Backoff);
                    if (entry[1].FirstChild > entry->FirstChild)
                    {
                        Visit(entry->FirstChild, entry[1].FirstChild, depth + 1, stillLow, stillHigh);
                    }
                }
            }
        }
    }
}
