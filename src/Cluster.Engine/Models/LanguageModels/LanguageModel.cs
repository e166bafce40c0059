using System.Runtime.InteropServices;
using Cluster.Engine.PartFiles;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Models.LanguageModels;

/// <summary>
/// An n-gram language model that can be written to a part and opened again. Queries go to its <see cref="Trie"/>, which
/// is only a pair of pointers. This class owns the memory behind them: a mapped part, or blocks of this process.
/// </summary>
internal sealed class LanguageModel : IDisposable
{
    /// <summary>The order of the models that training makes.</summary>
    public const int TrainedOrder = 5;

    private const int UnigramSection = 0;
    private const int NodeSection = 1;
    private const int CellsPerRead = 1 << 16;

    private static readonly PartFormat Format = new("language-model", Version: 1, Sections: 2);

    // The MappedPart or the NgramTrieCells that the trie points into. Holding it keeps the collector from freeing it.
    private readonly object _memory;

    private LanguageModel(object memory, NgramTrie trie)
    {
        _memory = memory;
        Trie = trie;
    }

    private LanguageModel(NgramTrieCells cells)
        : this(cells, NgramTrieBuilder.View(cells.Unigrams, cells.Nodes)) { }

    /// <summary>Valid until this model is disposed.</summary>
    public NgramTrie Trie { get; }

    /// <summary>Maps a part.</summary>
    public static unsafe LanguageModel Open(string path)
    {
        var part = new MappedPart(path, Format);
        int wordCount = (int)(part.Count<uint>(UnigramSection) / NgramTrie.EntryCells);
        var trie = new NgramTrie(part.Pointer<uint>(UnigramSection), part.Pointer<uint>(NodeSection), wordCount);
        return new LanguageModel(part, trie);
    }

    /// <summary>
    /// Opens a part for training. Under a memory budget it is read into blocks, because those can spill to disk and a
    /// mapping cannot.
    /// </summary>
    public static LanguageModel Open(string path, WorkContext work)
    {
        if (work.Area is null)
        {
            return Open(path);
        }

        using var part = new MappedPart(path, Format);
        using FileStream file = File.OpenRead(path);
        Block<uint> unigrams = ReadSection(part, file, UnigramSection, work);
        Block<uint> nodes = ReadSection(part, file, NodeSection, work);
        return new LanguageModel(new NgramTrieCells(unigrams, nodes));
    }

    /// <summary>Makes a model in memory, with no part.</summary>
    public static LanguageModel Build(NgramLevel[] levels, WorkContext work) =>
        new(NgramTrieBuilder.Build(levels, work));

    public static void Write(string path, NgramLevel[] levels, WorkContext work)
    {
        NgramTrieCells cells = NgramTrieBuilder.Build(levels, work);
        using var part = new PartWriter(path, Format);
        part.WriteSection<uint>(cells.Unigrams.Span);
        part.WriteSection<uint>(cells.Nodes.Span);
    }

    public void Dispose() => (_memory as IDisposable)?.Dispose();

    /// <summary>Reads through the file, because pages touched through the mapping would stay in memory too.</summary>
    private static Block<uint> ReadSection(MappedPart part, FileStream file, int section, WorkContext work)
    {
        Block<uint> cells = work.Allocate<uint>((int)part.Count<uint>(section));
        file.Position = part.Offset(section);
        for (int start = 0; start < cells.Length; start += CellsPerRead)
        {
            Span<uint> piece = cells.Span.Slice(start, Math.Min(CellsPerRead, cells.Length - start));
            file.ReadExactly(MemoryMarshal.AsBytes(piece));
        }

        return cells;
    }
}
