using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace Cluster.Engine.Training.Tuning;

/// <summary>The distinct candidates of every round so far. Each round's new ones are bytes of their own, which travel to a worker once.</summary>
internal sealed class CandidatePool(int featureCount, int statisticCount)
{
    private readonly int _width = featureCount + statisticCount;
    private readonly List<byte[]> _rounds = [];
    private readonly HashSet<ulong> _seen = [];

    public int Count => _seen.Count;

    public IReadOnlyList<byte[]> Rounds => _rounds;

    /// <summary>Joins <see cref="Rounds"/> into one list for each sentence.</summary>
    public static CandidateList[] Read(IReadOnlyList<byte[]> rounds) => TuningBytes.ReadTogether(rounds, readers =>
        {
            (int sentences, int features, int width) = Array.ConvertAll(readers, reader =>
                (reader.ReadLength(), reader.ReadInt32(), reader.ReadInt32())
            )[0];
            var lists = new CandidateList[sentences];
            for (int sentence = 0; sentence < sentences; sentence++)
            {
                int[] counts = Array.ConvertAll(readers, reader => reader.ReadLength());
                float[] cells = GC.AllocateUninitializedArray<float>(counts.Sum() * width);
                for (int column = 0, at = 0; column < width; column++)
                {
                    for (int round = 0; round < readers.Length; at += counts[round++])
                    {
                        readers[round].ReadColumn(cells.AsSpan(at, counts[round]));
                    }
                }

                lists[sentence] = new CandidateList(counts.Sum(), features, cells);
            }

            return lists;
        });

    /// <summary>Adds a round. Each sentence's list is rows of features and statistics.</summary>
    public void Add(IReadOnlyList<float[]> lists)
    {
        int[][] fresh = [.. lists.Select(NewRows)];
        _rounds.Add(
            TuningBytes.Write(
                writer =>
                {
                    writer.Write(lists.Count);
                    writer.Write(featureCount);
                    writer.Write(_width);
                    foreach ((float[] rows, int[] starts) in lists.Zip(fresh))
                    {
                        writer.WriteRows(rows, _width, starts);
                    }
                },
                checked(3 * _width * (lists.Count + fresh.Sum(starts => starts.Length)))
            )
        );
    }

    /// <summary>Where the rows start that this sentence has not had before.</summary>
    private int[] NewRows(float[] rows, int sentence)
    {
        var starts = new List<int>();
        float[] rounded = new float[_width];
        for (int start = 0; start < rows.Length; start += _width)
        {
            // The same derivation can come back with its sums rounded differently.
            for (int i = 0; i < _width; i++)
            {
                rounded[i] = MathF.Round(rows[start + i] * 256);
            }

            if (_seen.Add(XxHash3.HashToUInt64(MemoryMarshal.AsBytes(rounded.AsSpan()), sentence)))
            {
                starts.Add(start);
            }
        }

        return [.. starts];
    }
}
