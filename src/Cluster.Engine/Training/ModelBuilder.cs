using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Learning.Ngrams;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Systems;
using Cluster.Engine.Systems.Common;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Training;

/// <summary>
/// Writes a model's parts: the shared ones itself, and the others by asking each system. A small corpus is built twice,
/// without and then with its held-out pairs, so the parts that do not depend on that choice are learned once, in the
/// draft's folder, and are copied into each build.
/// </summary>
internal sealed class ModelBuilder(TrainingJob job, TrainingText text, string draftFolder)
{
    // Only training needs the target's case model, so it is no part.
    private const string TargetCaseFile = "target.case";

    /// <summary>Learns the case models and the analysers. Call it before <see cref="Build"/>.</summary>
    public void LearnCaseAndAnalysers(WorkContext work)
    {
        if (!job.Tokenized)
        {
            IEnumerable<string[]> sourceWords = Sentences(text.Source)
                .Concat(text.Entries.Select(entry => entry.Source));
            IEnumerable<string[]> targetWords = Sentences(text.Target)
                .Concat(text.Entries.Select(entry => entry.Target));
            work.Invoke(
                () => CaseModel.Learn(sourceWords, job.From, InDraft(PartNames.SourceCase)),
                () => CaseModel.Learn(targetWords, job.To, InDraft(TargetCaseFile))
            );
        }

        LearnAnalyser(SharedOptions.SourceTreebank, job.From, text.Source, InDraft(PartNames.SourceAnalyser), work);
        LearnAnalyser(SharedOptions.TargetTreebank, job.To, text.Target, InDraft(PartNames.TargetAnalyser), work);
    }

    /// <summary>Makes a model from the pairs on some lines of the corpus, and returns its folder.</summary>
    public string Build(string name, int[] pairs, IReadOnlyList<SystemSettings> systems, WorkContext work)
    {
        string folder = Directory.CreateDirectory(InDraft(name)).FullName;
        foreach (string part in PartNames.Shared.Where(part => File.Exists(InDraft(part))))
        {
            File.Copy(InDraft(part), Path.Combine(folder, part), overwrite: true);
        }

        EncodedText[] sides = SelectSides(pairs, work);
        EncodedText source = sides[0];
        EncodedText target = sides[1];
        if (systems.Count > 0)
        {
            EstimateLanguageModel(target, Path.Combine(folder, PartNames.LanguageModel), work);
        }

        // The user's words get their ids only now, so the language model treats those that it has not seen as unknown.
        var data = new TrainingData(source, target, folder, job.Seed, work)
        {
            Options = job.Options,
            Lexicon = EncodeLexicon(source.Vocabulary, target.Vocabulary),
            SourceSide = job.SourceSide,
            TargetSide = job.TargetSide,
        };
        Vocabulary.Write(data.PathOf(PartNames.SourceVocabulary), source.Vocabulary);
        Vocabulary.Write(data.PathOf(PartNames.TargetVocabulary), target.Vocabulary);
        foreach (SystemSettings system in systems)
        {
            TrainSystem(job.Catalog.Find(system.Name), data);
        }

        new ModelManifest(job.From, job.To, job.Tokenized, systems, job.Catalog.DescribeParts(folder)).Write(folder);
        return folder;
    }

    private static IEnumerable<string[]> Sentences(EncodedText side) =>
        Enumerable.Range(0, side.Count).Select(side.Spell);

    private static void EstimateLanguageModel(EncodedText target, string path, WorkContext work)
    {
        if (!File.Exists(path))
        {
            work.Progress(new WorkProgress("Estimating the language model", 0, 0, "words"));
            LanguageModel.Write(path, KneserNey.Estimate(target, LanguageModel.TrainedOrder, work), work);
        }
    }

    /// <summary>
    /// A file that its system does not declare would be left out of the manifest, so writing one is a bug.
    /// </summary>
    private static void TrainSystem(SystemKind kind, TrainingData data)
    {
        string[] filesBefore = Directory.GetFiles(data.Folder);
        kind.Train(data);
        IEnumerable<string?> written = Directory.GetFiles(data.Folder).Except(filesBefore).Select(Path.GetFileName);
        if (written.Except([.. PartNames.Shared, .. kind.Parts]).FirstOrDefault() is { } undeclared)
        {
            throw new InvalidOperationException(
                $"The system {kind.Name} wrote {undeclared}, which is not among its declared parts."
            );
        }
    }

    private string InDraft(string name) => Path.Combine(draftFolder, name);

    /// <summary>A side's case model, or null for tokenised text, whose case is left alone.</summary>
    private CaseModel? OpenCaseModel(string name) => job.Tokenized ? null : CaseModel.Open(InDraft(name));

    private void LearnAnalyser(
        FileOption<Treebank> option,
        string language,
        EncodedText side,
        string path,
        WorkContext work
    )
    {
        if (job.Options.Get(option) is not { } treebank || File.Exists(path))
        {
            return;
        }

        IEnumerable<int> ids = Enumerable.Range(0, side.Vocabulary.Count).Skip(Vocabulary.FirstWord);
        string[] words = [.. ids.Select(id => side.Vocabulary[id])];
        AnalyserTrainer.Train(treebank, language, job.Tokenized, words, job.Seed, path, work, Sentences(side));
    }

    /// <summary>The source and then the target of the pairs. The target is followed by the monolingual text.</summary>
    private EncodedText[] SelectSides(int[] pairs, WorkContext work)
    {
        int corpusLines = text.Source.Count;
        IEnumerable<int> monolingual = Enumerable
            .Range(corpusLines, text.Target.Count - corpusLines)
            .Where(line => !text.Target[line].IsEmpty);
        var sides = new EncodedText[2];
        work.Invoke(
            () => sides[0] = InUsualCase(text.Source, pairs, PartNames.SourceCase, work),
            () => sides[1] = InUsualCase(text.Target, pairs.Concat(monolingual), TargetCaseFile, work)
        );
        return sides;
    }

    /// <summary>
    /// Some lines of a side, without the capitals that come only from a word's place in its sentence.
    /// </summary>
    private EncodedText InUsualCase(EncodedText side, IEnumerable<int> lines, string caseFile, WorkContext work)
    {
        using CaseModel? cases = OpenCaseModel(caseFile);
        return EncodedText.Encode(lines.Select(Normalize), work.Area);

        string[] Normalize(int line)
        {
            string[] words = side.Spell(line);
            cases?.Normalize(words);
            return words;
        }
    }

    /// <summary>
    /// An entry matches its source as it is written, and also as it will be read at the start of a sentence.
    /// </summary>
    private List<LexiconEntry> EncodeLexicon(VocabularyBuilder sourceWords, VocabularyBuilder targetWords)
    {
        using CaseModel? cases = OpenCaseModel(PartNames.SourceCase);
        TextSide sourceSide = job.SourceSide;
        TextSide targetSide = job.TargetSide;
        List<LexiconEntry> entries = [];
        foreach (LexiconLine line in job.Options.Get(SharedOptions.Lexicon) ?? [])
        {
            string[] written = sourceSide.Tokenize(line.Source);
            int[] target = targetWords.Add(targetSide.Tokenize(line.Target));
            entries.Add(new LexiconEntry(sourceWords.Add(written), target, line.Tag, line.Probability));

            string[] usual = [.. written];
            cases?.Normalize(usual);
            if (!usual.SequenceEqual(written))
            {
                entries.Add(new LexiconEntry(sourceWords.Add(usual), target, line.Tag, line.Probability));
            }
        }

        return entries;
    }
}
