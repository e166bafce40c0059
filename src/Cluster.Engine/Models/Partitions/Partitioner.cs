using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;
using Cluster.Engine.Work;

namespace Cluster.Engine.Models.Partitions;

/// <summary>
/// Rewrites a model so that no process needs all of it. The phrase table is dealt out by the hash of the source phrase,
/// and the language model by the id of an n-gram's first word. Each leaves a small file under its own name, its head,
/// which every worker holds: the table's reordering scores, and the language model's unigrams.
/// </summary>
internal static class Partitioner
{
    public const int MaxPartitions = 256;

    /// <summary>
    /// Writes the model in the folder <paramref name="from"/> into the empty folder <paramref name="to"/>.
    /// </summary>
    public static void Split(string from, string to, int count, WorkContext work)
    {
        ModelManifest manifest = ModelManifest.Read(from);
        CheckHasWholePhraseTable(manifest, from);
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

        IEnumerable<string> trainedParts = manifest.Parts.Except(manifest.Learned).Select(part => part.Name);
        ModelManifest partitioned = manifest with { Parts = PartNames.Describe(to, trainedParts) };
        partitioned.WithLearned(manifest.Learned).Write(to);
    }

    private static void CheckHasWholePhraseTable(ModelManifest manifest, string folder)
    {
        int partitions = manifest.PartitionsOf(PartNames.Phrases).Length;
        if (partitions > 0)
        {
            throw new MtcException(audience =>
                $"{folder} is already in {partitions} partitions. Push it without {audience.Option("partitions")}, "
                + "or partition the model that it was made from."
            );
        }

        if (manifest.Find(PartNames.Phrases) is null)
        {
            throw new MtcException(audience =>
                $"{folder} was not trained on parallel text, so it has no lexicon to partition. "
                + $"Push it without {audience.Option("partitions")}."
            );
        }
    }

    private static void SplitPhrases(string from, string to, int count)
    {
        using var table = new PhraseTable(Path.Combine(from, PartNames.Phrases));
        List<PhraseTableWriter> writers = [];
        try
        {
            for (int index = 0; index < count; index++)
            {
                string path = Path.Combine(to, PartNames.Partition(PartNames.Phrases, index));
                writers.Add(new PhraseTableWriter(path, table.Layout));
            }

            DealEntries(table, writers);
        }
        finally
        {
            foreach (PhraseTableWriter writer in writers)
            {
                writer.Dispose();
            }
        }

        using var head = new PhraseTableWriter(Path.Combine(to, PartNames.Phrases), table.Layout);
        head.Finish(table.Reorderings, table.MaxSourceLength);
    }

    private static void DealEntries(PhraseTable table, List<PhraseTableWriter> writers)
    {
        long offset = PhraseTable.FirstEntry;
        ReadOnlySpan<byte> entry = table.EntryBytes(offset, out ulong hash);
        while (!entry.IsEmpty)
        {
            // Each partition's own index goes by the hash, so dealing by the same bits would crowd it.
            int partition = (int)(SeededRandom.Mix(hash) % (ulong)writers.Count);
            writers[partition].Copy(hash, entry);
            offset += entry.Length;
            entry = table.EntryBytes(offset, out hash);
        }

        foreach (PhraseTableWriter writer in writers)
        {
            writer.Finish([], table.MaxSourceLength);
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
            string path = Path.Combine(to, PartNames.Partition(PartNames.LanguageModel, index));
            IEnumerable<int> firstWords = Enumerable.Range(0, trie.WordCount).Where(word => word % count == index);
            NgramPartition.Write(path, trie, lastStates, firstWords);
        }
    }
}
