using System.IO.Hashing;
using Cluster.Engine.Learning.Analysis.Treebanks;
using Cluster.Engine.Work;

namespace Cluster.Engine.Learning.Analysis;

/// <summary>Annotated sentences from any mix of CoNLL-U and CoNLL-2000 files.</summary>
internal sealed class Treebank
{
    private Treebank(TreebankFile[] files)
    {
        Files = files;
        GoldSentence[] all = [.. files.SelectMany(file => file.Sentences)];
        HasTrees = all.Any(sentence => sentence.HasTree);
        Sentences = [.. all.Where(sentence => sentence.HasTree == HasTrees).Select(sentence => sentence.Words)];
        Fingerprint = Convert.ToHexStringLower(XxHash128.Hash([.. files.SelectMany(file => file.Hash)]));
    }

    /// <summary>A hash of the files' text, whatever their names, encoding and compression.</summary>
    public string Fingerprint { get; }

    public bool HasTrees { get; }

    /// <summary>The sentences that have trees, or all of them if none has. Each word is its own token, and labels are those of UD version 2.</summary>
    public IReadOnlyList<Word[]> Sentences { get; }

    public IReadOnlyList<TreebankFile> Files { get; }

    public static Treebank Read(IReadOnlyList<string> paths, string? encoding, WorkContext work)
    {
        // One after the other, so that the mistake reported is always the first.
        return new Treebank([.. paths.Select(path => TreebankReader.Read(path, encoding, work))]);
    }
}
