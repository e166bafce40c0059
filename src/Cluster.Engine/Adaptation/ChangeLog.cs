using Cluster.Engine.Models;
using Cluster.Engine.PartFiles;

namespace Cluster.Engine.Adaptation;

/// <summary>
/// A model's changes, oldest first. Every other learned part is made from it. The one section has for each change its number
/// and three lists of strings, as <see cref="BinaryWriter"/> writes them: the pairs' sides in turn, the terms' likewise, and the patterns.
/// </summary>
internal sealed class ChangeLog(IReadOnlyList<Change> changes)
{
    private static readonly PartFormat Format = new("changes", 1, Sections: 1);

    public static ChangeLog Empty { get; } = new([]);

    public IReadOnlyList<Change> Changes => changes;

    public IEnumerable<(int Change, TextPair Pair)> Pairs =>
        changes.SelectMany(change => change.Pairs.Select(pair => (change.Number, pair)));

    public IEnumerable<(int Change, TextPair Pair)> Terms =>
        changes.SelectMany(change => change.Terms.Select(term => (change.Number, term)));

    public IEnumerable<string> Patterns => changes.SelectMany(change => change.Patterns);

    /// <summary>The log of an open model, which is empty if it has learned nothing.</summary>
    public static ChangeLog Of(ModelParts parts) =>
        parts.Has(LearnedParts.Log) ? Read(parts.PathOf(LearnedParts.Log)) : Empty;

    /// <summary>Reads a file that has passed its checksum.</summary>
    public static ChangeLog Read(string path)
    {
        using var part = new MappedPart(path, Format);
        using var reader = new BinaryReader(new MemoryStream(part.Section<byte>(0).ToArray()));
        var changes = new List<Change>();
        try
        {
            while (reader.BaseStream.Position < reader.BaseStream.Length)
            {
                changes.Add(
                    new Change(reader.ReadInt32(), ReadList(ReadPair), ReadList(ReadPair), ReadList(reader.ReadString))
                );
            }
        }
        catch (Exception e) when (e is IOException or FormatException)
        {
            throw new MtcException($"{path} is damaged. Copy the model again.", e);
        }

        return new ChangeLog(changes);

        TextPair ReadPair() => new(reader.ReadString(), reader.ReadString());

        List<T> ReadList<T>(Func<T> read)
        {
            var items = new List<T>();
            for (int left = reader.ReadInt32(); left > 0; left--)
            {
                items.Add(read());
            }

            return items;
        }
    }

    public void Write(string path)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        foreach (Change change in changes)
        {
            writer.Write(change.Number);
            WriteList(change.Pairs.Count, change.Pairs.SelectMany(Sides));
            WriteList(change.Terms.Count, change.Terms.SelectMany(Sides));
            WriteList(change.Patterns.Count, change.Patterns);
        }

        using var part = new PartWriter(path, Format);
        part.WriteSection<byte>(bytes.GetBuffer().AsSpan(0, (int)bytes.Length));

        static string[] Sides(TextPair pair) => [pair.Source, pair.Target];

        void WriteList(int count, IEnumerable<string> texts)
        {
            writer.Write(count);
            foreach (string text in texts)
            {
                writer.Write(text);
            }
        }
    }
}
