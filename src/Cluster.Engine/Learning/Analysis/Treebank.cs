using System.IO.Hashing;
using Cluster.Engine.Learning.Analysis.Treebanks;
using Cluster.Engine.Work;

namespace Cluster.Engine.Learning.Analysis;

/// <summary>
/// Sentences with their right analyses, from any mix of CoNLL-U and CoNLL-2000 files. Analysers and grammars are
/// learned from it. Each word counts as one token, and the labels are those of Universal Dependencies version 2.
/// </summary>
internal sealed class Treebank
{
    private Treebank(TreebankFile[] files)
    {
        Files = files;
        GoldSentence[] all = [.. files.SelectMany(file => file.Sentences)];
        HasTrees = all.Any(sentence => sentence.HasTree);
        Sentences = [.. all.Where(sentence => sentence.HasTree || !HasTrees).Select(sentence => sentence.Words)];
        byte[] fileHashes = [.. files.SelectMany(file => file.Hash)];
        Fingerprint = Convert.ToHexStringLower(XxHash128.Hash(fileHashes));
    }

    /// <summary>A hash of the files' sentences, whatever their names, comments, encoding and compression.</summary>
    public string Fingerprint { get; }

    /// <summary>Whether any sentence has a dependency tree.</summary>
    public bool HasTrees { get; }

    /// <summary>The sentences that have trees, or all of them if none has.</summary>
    public IReadOnlyList<Word[]> Sentences { get; }

    public IReadOnlyList<TreebankFile> Files { get; }

    /// <summary>Reads the files one after another, so that the mistake reported is always the first.</summary>
    public static Treebank Read(IReadOnlyList<string> paths, string? encoding, WorkContext work) =>
        new([.. paths.Select(path => TreebankReader.Read(path, encoding, work))]);
}
