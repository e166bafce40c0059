using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;
using Cluster.Engine.Work;

namespace Cluster.Engine.Models.Partitions;

/// <summary>
/// Rewrites a model so that no process needs all of it. The lexicon is dealt out by the hash of the source phrase, and the
/// language model by the id of an n-gram's first word. Each leaves a small head under its own name, which every worker holds.
/// </summary>
internal static class Partitioner
{
    public const int MaxPartitions = 256;

    /// <summary>Writes the partitioned model into an empty folder.</summary>
    public static void Split(string from, string to, int count, WorkContext work)
    {
        ModelManifest manifest = ModelManifest.Read(from);
        if (manifest.PartitionsOf(PartNames.Phrases) is [_, ..] partitions)
        {
            throw new MtcException(audience =>
                $"{from} is already in {partitions.Length} partitions. Push it without {audience.Option("partitions")}, or partition the model that it was made from."
            );
        }

        if (!manifest.Parts.Any(part => part.Name == PartNames.Phrases))
        {
            throw new MtcException(audience =>
                $"{from} was not trained on parallel text, so it has no lexicon to partition. Push it without {audience.Option("partitions")}."
            );
        }

        foreach (ModelPart part in manifest.Parts)
        {
            part.Verify(Path.Combine(from, part.Name));
            if (part.Name is not (PartNames.Phrases or PartNames.LanguageModel))
            {
                File.Copy(Path.Combine(from, part.Name), Path.Combine(to, part.Name));
            }
        }

        work.Progress(new WorkProgress("Partitioning the model", 0, 0, "parts"));
        work.Invoke(() => SplitPhrases(from, to, count), () => SplitLanguageModel(from, to, count, work));
        (
            manifest with
            {
                Parts = PartNames.Describe(to, manifest.Parts.Except(manifest.Learned).Select(part => part.Name)),
            }
        )
            .WithLearned(manifest.Learned)
            .Write(to);
    }

    private static void SplitPhrases(string from, string to, int count)
    {
        using var table = new PhraseTable(Path.Combine(from, PartNames.Phrases));
        var writers = new List<PhraseTableWriter>();
        try
        {
            writers.AddRange(
                Enumerable
                    .Range(0, count)
                    .Select(index => new PhraseTableWriter(
                        Path.Combine(to, PartNames.Partition(PartNames.Phrases, index)),
                        table.Layout
                    ))
            );
            ReadOnlySpan<byte> entry;
            for (
                long offset = PhraseTable.FirstEntry;
                !(entry = table.Entry(offset, out ulong hash)).IsEmpty;
                offset += entry.Length
            )
            {
                writers[(int)(SeededRandom.Mix(hash) % (ulong)count)].Copy(hash, entry);
            }

            writers.ForEach(writer => writer.Finish([], table.MaxSourceLength));
            using var head = new PhraseTableWriter(Path.Combine(to, PartNames.Phrases), table.Layout);
            head.Finish(table.Reorderings, table.MaxSourceLength);
        }
        finally
        {
            writers.ForEach(writer => writer.Dispose());
        }
    }

    private static void SplitLanguageModel(string from, string to, int count, WorkContext work)
    {
        using var model = LanguageModel.Open(Path.Combine(from, PartNames.LanguageModel));
        NgramTrie trie = model.Trie;
        var unigrams = new NgramLevel(trie.WordCount, work);
        for (int word = 0; word < trie.WordCount; word++)
        {
            unigrams.LogProb[word] = trie.Unigram(word).LogProb;
        }

        LanguageModel.Write(Path.Combine(to, PartNames.LanguageModel), [unigrams], work);
        uint[] lastStates = trie.LastStates();
        for (int index = 0; index < count; index++)
        {
            NgramPartition.Write(
                Path.Combine(to, PartNames.Partition(PartNames.LanguageModel, index)),
                trie,
                lastStates,
                Enumerable.Range(0, trie.WordCount).Where(word => word % count == index)
            );
        }
    }
}
