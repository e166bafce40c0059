using Cluster.Engine.Models;

namespace Cluster.Engine.LanguageModels;

/// <summary>Owns the memory behind an <see cref="NgramTrie"/>: a mapped part, or arrays built in this process.</summary>
internal sealed class LanguageModel : IDisposable
{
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
        return new LanguageModel(part, new NgramTrie(part.Pointer<uint>(0), part.Pointer<uint>(1), (int)(part.Count<uint>(0) / 2)));
    }

    public static LanguageModel Build(NgramLevel[] levels, WorkContext work)
    {
        (uint[] unigrams, uint[] nodes) = NgramTrieBuilder.Build(levels, work);
        return new LanguageModel(new[] { unigrams, nodes }, NgramTrieBuilder.View(unigrams, nodes));
    }

    public static void Write(string path, NgramLevel[] levels, WorkContext work)
    {
        (uint[] unigrams, uint[] nodes) = NgramTrieBuilder.Build(levels, work);
        using var part = new PartWriter(path, Format);
        part.WriteSection<uint>(unigrams);
        part.WriteSection<uint>(nodes);
    }

    public void Dispose() => (_memory as IDisposable)?.Dispose();
}
