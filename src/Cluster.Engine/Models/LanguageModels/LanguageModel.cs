using System.Runtime.InteropServices;
using Cluster.Engine.PartFiles;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Models.LanguageModels;

/// <summary>Owns the memory behind an <see cref="NgramTrie"/>: a mapped part, or arrays built in this process.</summary>
internal sealed class LanguageModel : IDisposable
{
    /// <summary>The order of the models that training makes.</summary>
    public const int TrainedOrder = 5;

    private static readonly PartFormat Format = new("language-model", 1, Sections: 2);

    private readonly object _memory;

    private LanguageModel(object memory, NgramTrie trie)
    {
        _memory = memory;
        Trie = trie;
    }

    /// <summary>Valid until this model is disposed.</summary>
    public NgramTrie Trie { get; }

    public static unsafe LanguageModel Open(string path)
    {
        var part = new MappedPart(path, Format);
        return new LanguageModel(
            part,
            new NgramTrie(part.Pointer<uint>(0), part.Pointer<uint>(1), (int)(part.Count<uint>(0) / 2))
        );
    }

    /// <summary>Opens a part for training. Under a memory budget it is read into blocks, which can spill as a mapping cannot.</summary>
    public static LanguageModel Open(string path, WorkContext work)
    {
        if (work.Area is null)
        {
            return Open(path);
        }

        using var part = new MappedPart(path, Format);
        using var file = File.OpenRead(path);
        Block<uint>[] sections =
        [
            .. Enumerable
                .Range(0, Format.Sections)
                .Select(section =>
                {
                    Block<uint> cells = work.Allocate<uint>((int)part.Count<uint>(section));
                    file.Position = part.Offset(section);
                    for (int start = 0; start < cells.Length; start += 1 << 16)
                    {
                        file.ReadExactly(
                            MemoryMarshal.AsBytes(cells.Span.Slice(start, Math.Min(1 << 16, cells.Length - start)))
                        );
                    }

                    return cells;
                }),
        ];
        return new LanguageModel(sections, NgramTrieBuilder.View(sections[0], sections[1]));
    }

    public static LanguageModel Build(NgramLevel[] levels, WorkContext work)
    {
        (Block<uint> unigrams, Block<uint> nodes) = NgramTrieBuilder.Build(levels, work);
        return new LanguageModel(new[] { unigrams, nodes }, NgramTrieBuilder.View(unigrams, nodes));
    }

    public static void Write(string path, NgramLevel[] levels, WorkContext work)
    {
        (Block<uint> unigrams, Block<uint> nodes) = NgramTrieBuilder.Build(levels, work);
        using var part = new PartWriter(path, Format);
        part.WriteSection<uint>(unigrams.Span);
        part.WriteSection<uint>(nodes.Span);
    }

    public void Dispose() => (_memory as IDisposable)?.Dispose();
}
