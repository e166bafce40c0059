using System.IO.Hashing;
using System.Runtime.InteropServices;
using Cluster.Engine.Work.Plans;

namespace Cluster.Engine.Training.Tuning;

/// <summary>
/// The distinct candidates that all the rounds of tuning have found. Each round's new candidates are kept as bytes of
/// their own, so a worker that has the earlier rounds needs to fetch only the latest.
/// </summary>
/// <remarks>
/// A round holds the number of sentences, of features and of values in a row, and then each sentence's new candidates
/// as <see cref="ColumnBytes.WriteRows"/> writes them.
/// </remarks>
internal sealed class CandidatePool(int featureCount, int statisticCount)
{
    // The same derivation can come back with its sums rounded differently, so values are compared to a 256th.
    private const int ComparedStepsPerUnit = 256;

    private readonly int _rowWidth = featureCount + statisticCount;
    private readonly List<byte[]> _rounds = [];
    private readonly HashSet<ulong> _candidateHashes = [];

    public IReadOnlyList<byte[]> Rounds => _rounds;

    /// <summary>Joins <see cref="Rounds"/> into one list for each sentence.</summary>
    public static CandidateList[] ReadRounds(IReadOnlyList<byte[]> rounds) =>
        TuningBytes.Format.ReadTogether(rounds, ReadLists);

    /// <summary>Adds the candidates that the pool lacks, and returns how many there were.</summary>
    /// <param name="lists">Each sentence's n-best list, as rows of features and statistics.</param>
    public int AddRound(IReadOnlyList<float[]> lists)
    {
        int[][] newRowStarts = [.. lists.Select(RegisterNewRows)];
        int newRows = newRowStarts.Sum(starts => starts.Length);
        int expectedBytes = checked(TuningBytes.TypicalBytesPerValue * _rowWidth * (lists.Count + newRows));
        _rounds.Add(TuningBytes.Format.Write(WriteRound, expectedBytes));
        return newRows;

        void WriteRound(BinaryWriter writer)
        {
            writer.Write(lists.Count);
            writer.Write(featureCount);
            writer.Write(_rowWidth);
            for (int sentence = 0; sentence < lists.Count; sentence++)
            {
                writer.WriteRows(lists[sentence], _rowWidth, newRowStarts[sentence]);
            }
        }
    }

    private static CandidateList[] ReadLists(BinaryReader[] rounds)
    {
        // Every round has the same header, but each reader must move past its own.
        RoundHeader[] headers = Array.ConvertAll(rounds, ReadHeader);
        RoundHeader header = headers[0];
        var lists = new CandidateList[header.Sentences];
        for (int sentence = 0; sentence < lists.Length; sentence++)
        {
            lists[sentence] = ReadNextList(rounds, header);
        }

        return lists;
    }

    private static RoundHeader ReadHeader(BinaryReader round) =>
        new(Sentences: round.ReadLength(), Features: round.ReadInt32(), RowWidth: round.ReadInt32());

    /// <summary>Reads one sentence from every round. Each column is the rounds' columns put end to end.</summary>
    private static CandidateList ReadNextList(BinaryReader[] rounds, RoundHeader header)
    {
        int[] countByRound = Array.ConvertAll(rounds, round => round.ReadLength());
        int count = countByRound.Sum();
        float[] cells = GC.AllocateUninitializedArray<float>(count * header.RowWidth);
        int filled = 0;
        for (int column = 0; column < header.RowWidth; column++)
        {
            for (int round = 0; round < rounds.Length; round++)
            {
                rounds[round].ReadColumn(cells.AsSpan(filled, countByRound[round]));
                filled += countByRound[round];
            }
        }

        return new CandidateList(count, header.Features, cells);
    }

    /// <summary>Remembers the rows that a sentence has not had before, and returns where they start.</summary>
    private int[] RegisterNewRows(float[] rows, int sentence)
    {
        List<int> starts = [];
        float[] rounded = new float[_rowWidth];
        for (int start = 0; start < rows.Length; start += _rowWidth)
        {
            for (int i = 0; i < _rowWidth; i++)
            {
                rounded[i] = MathF.Round(rows[start + i] * ComparedStepsPerUnit);
            }

            ulong hash = XxHash3.HashToUInt64(MemoryMarshal.AsBytes(rounded.AsSpan()), seed: sentence);
            if (_candidateHashes.Add(hash))
            {
                starts.Add(start);
            }
        }

        return [.. starts];
    }

    private readonly record struct RoundHeader(int Sentences, int Features, int RowWidth);
}
