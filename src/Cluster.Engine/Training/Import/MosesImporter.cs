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

/// <summary>
/// Makes a model folder with a phrase system from a Moses configuration, its text tables and its ARPA file. The model
/// takes tokenised text, because only the user knows how Moses's corpus was tokenised. It is built in a draft, so a
/// mistake in any file leaves an earlier model in place.
/// </summary>
internal sealed class MosesImporter(MosesModel moses, string? encoding, WorkContext work)
{
    private const int EntriesPerBatch = 4096;

    private readonly VocabularyBuilder _sourceWords = new();
    private readonly VocabularyBuilder _targetWords = new();

    // By the PairHash of each line of the reordering table. A pair that it lacks gets scores of 0.
    private readonly Dictionary<ulong, ReorderingScores> _reorderingByPair = [];

    /// <summary>Writes the model, and returns the number of phrase pairs in it.</summary>
    /// <param name="ini">The path of moses.ini.</param>
    /// <param name="from">The source language.</param>
    /// <param name="to">The target language.</param>
    /// <param name="folder">Where the model goes.</param>
    /// <param name="encoding">The encoding of the tables and of the ARPA file, if the user named one.</param>
    /// <param name="work">Threads, notes and progress.</param>
    public static long Import(string ini, string from, string to, string folder, string? encoding, WorkContext work)
    {
        var moses = new MosesModel(new MosesIni(ini, work.Note));
        LocalLearning.CheckReplaceable(folder, from, to, tokenized: true);
        using var draft = new ModelDraft(folder, "import", SystemCatalog.BuiltIn.IsPart);
        return draft.Fill(() =>
        {
            long pairCount = new MosesImporter(moses, encoding, work).WriteParts(draft.Folder);
            ModelPart[] parts = PartNames.Describe(draft.Folder, PartNames.Shared);
            new ModelManifest(from, to, Tokenized: true, [moses.Settings], parts).Write(draft.Folder);
            LocalLearning.Commit(draft, draft.Folder, folder, work);
            return pairCount;
        });
    }

    private long WriteParts(string folder)
    {
        // Asking for this path first refuses a configuration with no phrase table before any long work.
        string textTablePath = moses.PhrasesPath;

        // The language model is read before the tables, so that the words that it knows have the lowest ids.
        string languageModelPath = Path.Combine(folder, PartNames.LanguageModel);
        ConvertLanguageModel(languageModelPath);
        using var languageModel = LanguageModel.Open(languageModelPath);
        ReadReorderingTable();
        long pairCount = ConvertPhraseTable(textTablePath, Path.Combine(folder, PartNames.Phrases), languageModel.Trie);
        if (pairCount == 0)
        {
            throw new MtcException($"{textTablePath} has no phrase pairs. Check the path in the configuration.");
        }

        Vocabulary.Write(Path.Combine(folder, PartNames.SourceVocabulary), _sourceWords);
        Vocabulary.Write(Path.Combine(folder, PartNames.TargetVocabulary), _targetWords);
        return pairCount;
    }

    private void ConvertLanguageModel(string partPath)
    {
        work.Progress(new WorkProgress($"Reading {Path.GetFileName(moses.LanguageModelPath)}", 0, 0, "lines"));
        using LineReader arpa = LineReader.Open(moses.LanguageModelPath, encoding, work.Note);
        LanguageModel.Write(partPath, ArpaReader.Read(arpa, _targetWords), work);
    }

    private void ReadReorderingTable()
    {
        if (moses.ReorderingPath is not { } path)
        {
            return;
        }

        using var table = new MosesTable(path, encoding, _sourceWords, _targetWords, work);
        Span<float> scores = stackalloc float[ReorderingScores.Count];
        while (table.MoveNext())
        {
            table.ReadScores(scores);
            _reorderingByPair[table.PairHash] = new ReorderingScores(
                Monotone: scores[0],
                Swap: scores[1],
                Discontinuous: scores[2],
                NextMonotone: scores[3],
                NextSwap: scores[4],
                NextDiscontinuous: scores[5]
            );
        }
    }

    /// <summary>
    /// Streams the text table into a part, and returns the number of pairs that pruning kept. The table is never held
    /// in memory, so the lines of each source phrase must stand together.
    /// </summary>
    private long ConvertPhraseTable(string textPath, string partPath, NgramTrie languageModel)
    {
        PhrasePruning pruning = PhraseFeatures.TablePruning(moses.Settings.Weights, moses.TableLimit);
        int scoreCount = pruning.ScoreWeights.Length;
        using var table = new MosesTable(textPath, encoding, _sourceWords, _targetWords, work);
        using var writer = new PhraseTableWriter(partPath, ScoreLayout.Exact(scoreCount));
        var batch = new PhraseBatch(languageModel, pruning);
        HashSet<ulong> sourcesSeen = [];
        List<WordLink> links = [];
        Span<float> scores = stackalloc float[scoreCount];
        bool hasLine = table.MoveNext();
        while (hasLine)
        {
            int[] source = [.. table.Source];
            if (!sourcesSeen.Add(PhraseHash.Of(source)))
            {
                throw table.Error(
                    "this source phrase also stands earlier, apart from this line.",
                    "Sort the table, for example with `LC_ALL=C sort`."
                );
            }

            while (hasLine && table.Source.SequenceEqual(source))
            {
                table.ReadScores(scores);
                table.ReadLinks(links);
                ReorderingScores reordering = _reorderingByPair.GetValueOrDefault(table.PairHash);
                batch.Add(table.Target, scores, reordering, CollectionsMarshal.AsSpan(links));
                hasLine = table.MoveNext();
            }

            batch.EndSource(source);
            if (batch.Count == EntriesPerBatch)
            {
                writer.Add(batch);
                batch.Clear();
            }
        }

        writer.Add(batch);
        writer.Finish();
        return writer.PairCount;
    }
}
