using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace Cluster.Engine.Tuning;

/// <summary>The distinct candidates of every round so far, as rows of features and statistics.</summary>
internal sealed class CandidatePool(int sentences, int featureCount, int statisticCount)
{
    private readonly int _width = featureCount + statisticCount;
    private readonly List<float>[] _rows = [.. Enumerable.Range(0, sentences).Select(_ => new List<float>())];
    private readonly HashSet<ulong> _seen = [];

    public int Count => _seen.Count;

    public void Add(int sentence, ReadOnlySpan<float> rows)
    {
        Span<float> rounded = stackalloc float[_width];
        for (; !rows.IsEmpty; rows = rows[_width..])
        {
            // The same derivation can come back with its sums rounded differently.
            for (int i = 0; i < _width; i++)
            {
                rounded[i] = MathF.Round(rows[i] * 256);
            }

            if (_seen.Add(XxHash3.HashToUInt64(MemoryMarshal.AsBytes(rounded), sentence)))
            {
                _rows[sentence].AddRange(rows[.._width]);
            }
        }
    }

    /// <summary>The bytes that <see cref="Write"/> takes.</summary>
    public int Bytes => checked(sizeof(float) * (1 + (3 * sentences) + (Count * _width)));

    public static CandidateList[] Read(BinaryReader reader) => [.. Enumerable.Range(0, reader.ReadLength()).Select(_ => CandidateList.Read(reader))];

    public void Write(BinaryWriter writer)
    {
        writer.Write(sentences);
        foreach (List<float> rows in _rows)
        {
            CandidateList.FromRows(CollectionsMarshal.AsSpan(rows), _width, featureCount).Write(writer);
        }
    }
}
