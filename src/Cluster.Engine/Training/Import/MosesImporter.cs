using System.Runtime.InteropServices;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems;
using Cluster.Engine.Systems.Phrase;
using Cluster.Engine.Text;
using Cluster.Engine.Training.Teaching;
using Cluster.Engine.Work;

namespace Cluster.Engine.Training.Import;

/// <summary>Makes a tokenised model from a Moses configuration, its text tables and its ARPA file.</summary>
internal sealed class MosesImporter(MosesModel moses, string? encoding, WorkContext work)
{
    private const int EntriesPerBatch = 4096;

    private readonly VocabularyBuilder _source = new();
    private readonly VocabularyBuilder _target = new();

    /// <summary>Writes the model, and returns the number of phrase pairs in it.</summary>
    public static long Import(string ini, string from, string to, string folder, string? encoding, WorkContext work)
    {
        var moses = new MosesModel(new MosesIni(ini, work.Note));
        LocalLearning.CheckReplaceable(folder, from, to, tokenized: true);
        using var draft = new ModelDraft(folder, "import", SystemCatalog.BuiltIn.IsPart);
        return draft.Fill(() =>
        {
            long pairs = new MosesImporter(moses, encoding, work).WriteParts(draft.Folder);
            new ModelManifest(
                from,
                to,
                Tokenized: true,
                [moses.Settings],
                PartNames.Describe(draft.Folder, PartNames.Shared)
            ).Write(draft.Folder);
            LocalLearning.Commit(draft, draft.Folder, folder, work);
            return pairs;
        });
    }

    private long WriteParts(string folder)
    {
        // The language model is read first, so that the words it knows have the lowest ids.
        string phrases = moses.PhrasesPath;
        work.Progress(new WorkProgress($"Reading {Path.GetFileName(moses.LanguageModelPath)}", 0, 0, "lines"));
        using (LineReader arpa = LineReader.Open(moses.LanguageModelPath, encoding, work.Note))
        {
            LanguageModel.Write(Path.Combine(folder, PartNames.LanguageModel), ArpaReader.Read(arpa, _target), work);
        }

        using var languageModel = LanguageModel.Open(Path.Combine(folder, PartNames.LanguageModel));
        long pairs = WritePhrases(
            phrases,
            Path.Combine(folder, PartNames.Phrases),
            languageModel.Trie,
            ReadReordering()
        );
        Vocabulary.Write(Path.Combine(folder, PartNames.SourceVocabulary), _source);
        Vocabulary.Write(Path.Combine(folder, PartNames.TargetVocabulary), _target);
        return pairs;
    }

    private Dictionary<ulong, ReorderingScores> ReadReordering()
    {
        var byPair = new Dictionary<ulong, ReorderingScores>();
        if (moses.ReorderingPath is { } path)
        {
            using var table = new MosesTable(path, encoding, _source, _target, work);
            Span<float> scores = stackalloc float[ReorderingScores.Count];
            while (table.Next())
            {
                table.ReadScores(scores);
                byPair[table.PairHash] = new ReorderingScores(
                    scores[0],
                    scores[1],
                    scores[2],
                    scores[3],
                    scores[4],
                    scores[5]
                );
            }
        }

        return byPair;
    }

    private long WritePhrases(
        string from,
        string to,
        NgramTrie languageModel,
        Dictionary<ulong, ReorderingScores> reordering
    )
    {
        PhrasePruning pruning = PhraseFeatures.Pruning(moses.Settings.Weights, moses.TableLimit);
        using var table = new MosesTable(from, encoding, _source, _target, work);
        using var writer = new PhraseTableWriter(to, ScoreLayout.Exact(pruning.Weights.Length));
        var batch = new PhraseBatch(languageModel, pruning);
        var finished = new HashSet<ulong>();
        var links = new List<WordLink>();
        Span<float> scores = stackalloc float[pruning.Weights.Length];
        for (bool more = table.Next(); more; )
        {
            int[] source = [.. table.Source];
            if (!finished.Add(PhraseHash.Of(source)))
            {
                throw table.Error(
                    "this source phrase also stands earlier, apart from this line.",
                    "Sort the table, for example with `LC_ALL=C sort`."
                );
            }

            for (; more && table.Source.SequenceEqual(source); more = table.Next())
            {
                table.ReadScores(scores);
                table.ReadLinks(links);
                batch.Add(
                    table.Target,
                    scores,
                    reordering.GetValueOrDefault(table.PairHash),
                    CollectionsMarshal.AsSpan(links)
                );
            }

            batch.EndSource(source);
            if (batch.Count == EntriesPerBatch || !more)
            {
                writer.Add(batch);
                batch.Clear();
            }
        }

        writer.Finish();
        return writer.PairCount > 0
            ? writer.PairCount
            : throw new MtcException($"{from} has no phrase pairs. Check the path in the configuration.");
    }
}
