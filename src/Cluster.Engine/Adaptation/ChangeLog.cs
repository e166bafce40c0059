using Cluster.Engine.Models;
using Cluster.Engine.PartFiles;

namespace Cluster.Engine.Adaptation;

/// <summary>
/// All that users have taught a model, as a list of changes, oldest first. Every other learned part is made from the
/// log, so a change is undone by leaving it out and making those parts again.
/// <para>
/// The part has one section, in <see cref="BinaryWriter"/>'s format. For each change it holds the number, the pairs,
/// the terms and the patterns. Each list starts with its count, and a pair or a term is its source and then its target.
/// </para>
/// </summary>
internal sealed class ChangeLog(IReadOnlyList<Change> changes)
{
    private const int ChangesSection = 0;

    private static readonly PartFormat Format = new("changes", Version: 1, Sections: 1);

    public static ChangeLog Empty { get; } = new([]);

    public IReadOnlyList<Change> Changes => changes;

    /// <summary>The corrected sentences of all the changes, oldest first.</summary>
    public IEnumerable<LoggedPair> Pairs =>
        changes.SelectMany(change => change.Pairs, (change, pair) => new LoggedPair(change.Number, pair));

    /// <summary>The glossary entries of all the changes, oldest first.</summary>
    public IEnumerable<LoggedPair> Terms =>
        changes.SelectMany(change => change.Terms, (change, pair) => new LoggedPair(change.Number, pair));

    public IEnumerable<string> Patterns => changes.SelectMany(change => change.Patterns);

    /// <summary>The log of an open model, which is empty if it has learned nothing.</summary>
    public static ChangeLog Of(ModelParts parts) =>
        parts.Has(LearnedParts.Log) ? Read(parts.PathOf(LearnedParts.Log)) : Empty;

    /// <summary>Reads a file that has passed its checksum.</summary>
    public static ChangeLog Read(string path)
    {
        using var part = new MappedPart(path, Format);
        using var reader = new BinaryReader(new MemoryStream(part.Section<byte>(ChangesSection).ToArray()));
        List<Change> changes = [];
        try
        {
            while (reader.BaseStream.Position < reader.BaseStream.Length)
            {
                changes.Add(ReadChange(reader));
            }
        }
        catch (Exception e) when (e is IOException or FormatException)
        {
            throw new MtcException($"{path} is damaged. Copy the model again.", e);
        }

        return new ChangeLog(changes);
    }

    public void Write(string path)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        foreach (Change change in changes)
        {
            WriteChange(writer, change);
        }

        using var part = new PartWriter(path, Format);
        part.WriteSection<byte>(bytes.GetBuffer().AsSpan(0, (int)bytes.Length));
    }

    private static Change ReadChange(BinaryReader reader)
    {
        int number = reader.ReadInt32();
        List<TextPair> pairs = ReadList(reader, ReadPair);
        List<TextPair> terms = ReadList(reader, ReadPair);
        List<string> patterns = ReadList(reader, reader.ReadString);
        return new Change(number, pairs, terms, patterns);

        TextPair ReadPair() => new(reader.ReadString(), reader.ReadString());
    }

    private static List<T> ReadList<T>(BinaryReader reader, Func<T> readItem)
    {
        int count = reader.ReadInt32();
        List<T> items = [];
        for (int i = 0; i < count; i++)
        {
            items.Add(readItem());
        }

        return items;
    }

    private static void WriteChange(BinaryWriter writer, Change change)
    {
        writer.Write(change.Number);
        WritePairs(writer, change.Pairs);
        WritePairs(writer, change.Terms);
        writer.Write(change.Patterns.Count);
        foreach (string pattern in change.Patterns)
        {
            writer.Write(pattern);
        }
    }

    private static void WritePairs(BinaryWriter writer, IReadOnlyList<TextPair> pairs)
    {
        writer.Write(pairs.Count);
        foreach (TextPair pair in pairs)
        {
            writer.Write(pair.Source);
            writer.Write(pair.Target);
        }
    }
}
