using System.Runtime.InteropServices;
using Cluster.Engine.Evaluation;
using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.PartFiles;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Systems.Chunk;

/// <summary>
/// Which expressions go together, in each of the two languages: the pointwise mutual information (Church and Hanks,
/// 1990) of pairs that occur near each other in a sentence. <see cref="LexicalSelection"/> chooses the senses of words
/// by it.
/// <para>
/// An expression is known by a hash. In the source it is one word, hashed by <see cref="SourceKey"/>. In the target it
/// is a sense from the dictionary, hashed by <see cref="PhraseHash"/>. Only pairs with positive information are stored.
/// </para>
/// </summary>
internal sealed class Associations(string path) : IDisposable
{
    // The part has the sorted keys of the pairs of both languages, and then their values in the same order.
    private const int KeysSection = 0;
    private const int ValuesSection = 1;

    /// <summary>
    /// In a text of more sentences than this, a pair that was seen only once is taken for an accident.
    /// </summary>
    private const int SmallText = 1000;

    /// <summary>Two expressions count as a pair if fewer tokens than this lie between them.</summary>
    private const int Window = 5;

    /// <summary>The counts are held in memory, so the rest of a longer text is ignored.</summary>
    private const int MostSentences = 300_000;

    private static readonly PartFormat Format = new("associations", Version: 1, Sections: 2);

    private readonly MappedPart _part = new(path, Format);

    /// <summary>
    /// The hash of a source word, which counts in its base form, as "flying" does as "fly" in the paper.
    /// </summary>
    public static ulong SourceKey(Analyser analyser, string token)
    {
        string lemma = analyser.ParseWords([token])[0].Lemma;
        return ScoreTokenizer.Hash(lemma.ToLowerInvariant());
    }

    /// <summary>
    /// Measures a text in each language. A sentence is given as its expressions, ordered by their starts.
    /// </summary>
    public static void Write(string path, IEnumerable<List<Expression>> source, IEnumerable<List<Expression>> target)
    {
        List<Association> pairs = [.. Measure(source, isTarget: false), .. Measure(target, isTarget: true)];
        pairs.Sort();
        using var part = new PartWriter(path, Format);
        part.WriteSection<ulong>([.. pairs.Select(pair => pair.Key)]);
        part.WriteSection<float>([.. pairs.Select(pair => pair.Information)]);
    }

    /// <summary>The mutual information, in bits, of two expressions that go together, and otherwise 0.</summary>
    public float Between(ulong one, ulong other, bool isTarget)
    {
        int index = _part.Section<ulong>(KeysSection).BinarySearch(KeyOfPair(one, other, isTarget));
        return index >= 0 ? _part.Section<float>(ValuesSection)[index] : 0;
    }

    public void Dispose() => _part.Dispose();

    /// <summary>The hashes are added, so that the order of the two does not matter.</summary>
    private static ulong KeyOfPair(ulong one, ulong other, bool isTarget)
    {
        ulong language = isTarget ? 1UL : 0UL;
        return SeededRandom.Mix(one + other + language);
    }

    private static IEnumerable<Association> Measure(IEnumerable<List<Expression>> text, bool isTarget)
    {
        Dictionary<ulong, int> expressionCounts = [];
        Dictionary<UnorderedPair, int> pairCounts = [];
        int sentences = 0;
        foreach (List<Expression> sentence in text.Take(MostSentences))
        {
            sentences++;
            Count(sentence, expressionCounts, pairCounts);
        }

        double total = expressionCounts.Values.Sum();
        foreach ((UnorderedPair pair, int count) in pairCounts)
        {
            if (count == 1 && sentences > SmallText)
            {
                continue;
            }

            double timesAboveChance = count * total / expressionCounts[pair.Lower] / expressionCounts[pair.Higher];
            float information = (float)Math.Log2(timesAboveChance);
            if (information > 0)
            {
                yield return new Association(KeyOfPair(pair.Lower, pair.Higher, isTarget), information);
            }
        }
    }

    private static void Count(
        List<Expression> sentence,
        Dictionary<ulong, int> expressionCounts,
        Dictionary<UnorderedPair, int> pairCounts
    )
    {
        for (int i = 0; i < sentence.Count; i++)
        {
            Expression first = sentence[i];
            Increment(expressionCounts, first.Hash);
            for (int j = i + 1; j < sentence.Count && sentence[j].Start < first.End + Window; j++)
            {
                Expression second = sentence[j];
                bool overlaps = second.Start < first.End;
                if (!overlaps)
                {
                    Increment(pairCounts, UnorderedPair.Of(first.Hash, second.Hash));
                }
            }
        }
    }

    private static void Increment<TKey>(Dictionary<TKey, int> counts, TKey key)
        where TKey : notnull => CollectionsMarshal.GetValueRefOrAddDefault(counts, key, out _)++;

    /// <summary>An expression by its hash, and the run of tokens where it occurs in a sentence.</summary>
    internal readonly record struct Expression(ulong Hash, int Start, int End);

    private readonly record struct UnorderedPair(ulong Lower, ulong Higher)
    {
        public static UnorderedPair Of(ulong one, ulong other) => new(Math.Min(one, other), Math.Max(one, other));
    }

    private readonly record struct Association(ulong Key, float Information) : IComparable<Association>
    {
        public int CompareTo(Association other) =>
            Key != other.Key ? Key.CompareTo(other.Key) : Information.CompareTo(other.Information);
    }
}
