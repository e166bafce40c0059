using System.Runtime.InteropServices;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.PartFiles;
using Cluster.Engine.Primitives;

namespace Cluster.Engine.Systems.Chunk;

/// <summary>
/// The mutual information of expressions that occur in one sentence (Church and Hanks, 1990), for both languages. An expression
/// is known by the <see cref="PhraseHash"/> of its tokens. Sections: the sorted hashes of the pairs, and their values.
/// </summary>
internal sealed class Associations(string path) : IDisposable
{
    // In a text of more sentences, a pair that was seen once is an accident.
    private const int SmallText = 1000;
    private const int Window = 5;
    private const int MostSentences = 300_000;

    private static readonly PartFormat Format = new("associations", 1, Sections: 2);

    private readonly MappedPart _part = new(path, Format);

    /// <summary>Each text is its sentences, and a sentence is its expressions with the places where they start and end.</summary>
    public static void Write(
        string path,
        IEnumerable<List<(ulong Expression, int Start, int End)>> source,
        IEnumerable<List<(ulong Expression, int Start, int End)>> target
    )
    {
        (ulong Key, float Value)[] pairs =
        [
            .. Measure(source, isTarget: false).Concat(Measure(target, isTarget: true)).Order(),
        ];
        using var part = new PartWriter(path, Format);
        part.WriteSection<ulong>(Array.ConvertAll(pairs, pair => pair.Key));
        part.WriteSection<float>(Array.ConvertAll(pairs, pair => pair.Value));
    }

    /// <summary>Above 0 for two expressions that go together, and otherwise 0.</summary>
    public float Between(ulong one, ulong other, bool isTarget) =>
        _part.Section<ulong>(0).BinarySearch(Key(one, other, isTarget)) is >= 0 and int index
            ? _part.Section<float>(1)[index]
            : 0;

    public void Dispose() => _part.Dispose();

    private static ulong Key(ulong one, ulong other, bool isTarget) =>
        SeededRandom.Mix(one + other + (isTarget ? 1UL : 0));

    private static IEnumerable<(ulong, float)> Measure(
        IEnumerable<List<(ulong Expression, int Start, int End)>> text,
        bool isTarget
    )
    {
        (Dictionary<ulong, int> singles, Dictionary<(ulong, ulong), int> pairs, int sentences) = ([], [], 0);
        foreach (List<(ulong Expression, int Start, int End)> sentence in text.Take(MostSentences))
        {
            sentences++;
            foreach ((int index, (ulong first, _, int end)) in sentence.Index())
            {
                CollectionsMarshal.GetValueRefOrAddDefault(singles, first, out _)++;
                foreach (
                    (ulong second, _, _) in sentence
                        .Skip(index + 1)
                        .TakeWhile(next => next.Start < end + Window)
                        .Where(next => next.Start >= end)
                )
                {
                    CollectionsMarshal.GetValueRefOrAddDefault(
                        pairs,
                        (Math.Min(first, second), Math.Max(first, second)),
                        out _
                    )++;
                }
            }
        }

        double total = singles.Values.Sum();
        return pairs
            .Where(pair => pair.Value > 1 || sentences <= SmallText)
            .Select(pair =>
                (
                    Key(pair.Key.Item1, pair.Key.Item2, isTarget),
                    (float)Math.Log2(pair.Value * total / singles[pair.Key.Item1] / singles[pair.Key.Item2])
                )
            )
            .Where(pair => pair.Item2 > 0);
    }
}
