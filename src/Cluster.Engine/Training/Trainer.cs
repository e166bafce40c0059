using System.IO.Hashing;
using System.Runtime.InteropServices;
using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Learning.Ngrams;
using Cluster.Engine.Models;
using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems;
using Cluster.Engine.Systems.Chunk;
using Cluster.Engine.Systems.Grammatical;
using Cluster.Engine.Systems.Hybrid;
using Cluster.Engine.Text;
using Cluster.Engine.Training.Teaching;
using Cluster.Engine.Training.Tuning;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Training;

/// <summary>Takes a job from lines of text to a tuned model folder.</summary>
internal sealed class Trainer
{
    private const int SmallCorpus = 1000;

    // Up to this size the held-out pairs matter, and building the model once more to include them is quick.
    private const int RelearnLimit = 20_000;

    private readonly TrainingJob _job;
    private readonly WorkContext _work;
    private readonly EncodedText _source;

    // The corpus's target side, and after it the monolingual text.
    private readonly EncodedText _target;

    // The tokens of the user's lexicon and then of their patterns, by side and entry.
    private readonly string[][][] _lexicon;

    private readonly Dictionary<string, IReadOnlyList<double>> _curves = [];

    private Trainer(TrainingJob job, WorkContext work)
    {
        (_job, _work) = (job, work);
        work.Progress(new WorkProgress("Reading text", 0, 0, "lines"));
        TextSide[] sides = [job.SourceSide, job.TargetSide];
        (string[] Source, string[] Target)[] entries =
            [.. job.Lexicon.Select(line => (sides[0].Tokenize(line.Source), sides[1].Tokenize(line.Target))), .. job.Patterns?.Words(sides[0], sides[1]) ?? []];
        _lexicon = [[.. entries.Select(entry => entry.Source)], [.. entries.Select(entry => entry.Target)]];
        _source = Encode(job.Corpus.Source, sides[0]);
        _target = Encode(job.Corpus.Target.Concat(job.Monolingual), sides[1]);
        if (_target.WordCount == 0 && job.Corpus == Bitext.None && entries.Length > 0)
        {
            work.Note($"Warning: with no target text, the language model knows only the words of the {(job.Patterns is null ? "lexicon" : "patterns")}. Give text with --monolingual.");
            _target = EncodedText.Encode(_lexicon[1]);
        }

        EncodedText Encode(IEnumerable<string> lines, TextSide side) => EncodedText.Encode(ParallelText.Tokenize(lines, side.Tokenize, work), work.Area);
    }

    public static TrainingReport Train(TrainingJob job, string folder, WorkContext work)
    {
        LocalLearning.CheckReplaceable(folder, job.From, job.To, job.Tokenized);
        using var draft = new ModelDraft(folder, Fingerprint(job));
        if (draft.Resumed)
        {
            work.Note("Continuing an interrupted run: its finished parts are reused.");
        }

        return draft.Fill(() => new Trainer(job, work).Run(draft, folder));
    }

    private static string Fingerprint(TrainingJob job)
    {
        var hash = new XxHash128();
        string options = $"{typeof(Trainer).Module.ModuleVersionId} {job.From} {job.To} {job.Tokenized} {job.Tune} {job.Seed} {job.MostSkipped} {job.FilterCategories} {job.HybridByCoverage} "
            + $"{job.SourceTreebank?.Fingerprint} {job.TargetTreebank?.Fingerprint} {string.Join('\n', job.Grammar?.Fingerprint ?? [])}";
        foreach (IReadOnlyList<string> text in (IReadOnlyList<string>[])[[options], job.Systems, job.Patterns?.Lines ?? [], job.SourceMonolingual, [.. job.Structures?.SelectMany(rule => rule) ?? ["shipped"]],
            [.. job.Lexicon.Select(line => $"{line}")], job.Corpus.Source, job.Corpus.Target, job.Monolingual, job.Dev?.Source ?? [], job.Dev?.Target ?? []])
        {
            foreach (string line in text.Prepend($"{text.Count}"))
            {
                hash.Append(MemoryMarshal.AsBytes(line.AsSpan()));
                hash.Append("\n\0"u8);
            }
        }

        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }

    private TrainingReport Run(ModelDraft draft, string destination)
    {
        ILookup<string?, int> lines = Enumerable.Range(0, _source.Count).ToLookup(line => PairFilter.Objection(_source[line].Length, _target[line].Length));
        SkippedPairs[] skipped = [.. lines.Where(group => group.Key is not null).Select(group => new SkippedPairs(group.Key!, group.Count(), group.First() + 1))];
        int[] usable = [.. lines[null]];
        if (usable.Length == 0 && _job.Corpus != Bitext.None)
        {
            throw new MtcException($"{_job.Corpus.Name} have no usable pair: {string.Join(", ", skipped.Select(pairs => $"{pairs.Count} {pairs.Reason}"))}. Give one sentence a line on each side.");
        }

        (int[] training, int[] heldOut) = _job is { Tune: true, Dev: null } ? PairFilter.HoldOut(_job.Corpus, usable, _job.Seed) : (usable, []);
        Bitext? dev = !_job.Tune ? null : heldOut.Length == 0 ? _job.Dev
            : new Bitext("", [.. heldOut.Select(line => _job.Corpus.Source[line])], [.. heldOut.Select(line => _job.Corpus.Target[line])]);
        if (usable.Length is > 0 and < SmallCorpus)
        {
            _work.Note($"Warning: with only {usable.Length} usable {(usable.Length == 1 ? "pair" : "pairs")} the model will translate little. Useful models need ten thousand or more.");
        }

        if (_job.Tune && dev is null && usable.Length > 0)
        {
            _work.Note("Warning: there are too few distinct pairs to hold out a dev set, so the weights are not tuned. Give one with --dev-source and --dev-target.");
        }

        string[] casing = _job.Tokenized ? [] : [Path.Combine(draft.Folder, PartNames.SourceCase), Path.Combine(draft.Folder, "target.case")];
        _work.For(casing.Length, side => CaseModel.Learn(Enumerable.Range(0, Side(side).Count).Select(Side(side).Spell).Concat(_lexicon[side]), side == 0 ? _job.From : _job.To, casing[side]));
        LearnAnalyser(_job.SourceTreebank, _job.From, _source, Path.Combine(draft.Folder, PartNames.SourceAnalyser));
        LearnAnalyser(_job.TargetTreebank, _job.To, _target, Path.Combine(draft.Folder, PartNames.TargetAnalyser));

        // The hybrid comes last, because it is tuned on what the others give.
        string[] members = [.. _job.Systems.Where(name => name != HybridSystem.Name)];
        SystemSettings[] systems = [.. members.Select(name => GrammaticalSystem.WithSkip(SystemTable.Untuned(name), _job.MostSkipped))];
        systems = members.Length < _job.Systems.Count ? [.. systems, HybridSystem.Settings(members, _job.HybridByCoverage)] : systems;
        string model = Build(Path.Combine(draft.Folder, "model"), training, casing, systems, _work);
        if (dev is not null)
        {
            systems = [.. systems.Select(system => Tune(system.Name, dev, model, Path.Combine(draft.Folder, $"{system.Name}.tuned")))];
        }

        DevSample? sample = _job.Inspect && (dev ?? _job.Dev) is { } inspected && systems.Length > 0 ? Inspect(model, inspected) : null;
        if (heldOut.Length > 0 && usable.Length <= RelearnLimit)
        {
            training = usable;
            model = Build(Path.Combine(draft.Folder, "whole"), training, casing, systems, _work with { Note = _ => { } });
        }

        (_work.Area as SpillArea)?.ThrowIfOverrun();
        LocalLearning.Commit(draft, model, destination, _work);
        return new TrainingReport(training.Length, skipped, heldOut.Length, systems)
        {
            Sizes = [.. ((EncodedText[])[_source, _target]).Select(text => (text.WordCount, text.Vocabulary.Count - Vocabulary.FirstWord))],
            Curves = _curves,
            Sample = sample,
        };
    }

    private DevSample Inspect(string model, Bitext dev)
    {
        using Translator translator = Translator.Open(model);
        OpenSystem system = translator.System(null);
        var found = new LineTranslation[dev.Source.Count];
        _work.For(found.Length, line => found[line] = translator.Translate([translator.Codec.Prepare(dev.Source[line])], system, new Search.SearchRequest(system.Weights, null, 1), align: false).Single().Translations[0]);
        IEnumerable<string> copied = found.SelectMany(line => line.Segments).SelectMany(segment => segment.Tokens).Where(token => token.CopyOf >= 0 && token.Text != Placeholder.Token).Select(token => token.Text);
        return new DevSample(dev, [.. found.Select(line => line.Text)], [.. copied], DevMetric.Options(translator.Manifest));
    }

    private void LearnAnalyser(Treebank? treebank, string language, EncodedText text, string path)
    {
        if (treebank is not null && !File.Exists(path))
        {
            string[] words = [.. Enumerable.Range(0, text.Vocabulary.Count).Skip(Vocabulary.FirstWord).Select(word => text.Vocabulary[word])];
            AnalyserTrainer.Train(treebank, language, _job.Tokenized, words, _job.Seed, path, _work, Enumerable.Range(0, text.Count).Select(text.Spell));
        }
    }

    /// <summary>Tunes one system, unless an interrupted run left its result at <paramref name="saved"/>.</summary>
    private SystemSettings Tune(string system, Bitext dev, string model, string saved)
    {
        if (!File.Exists(saved))
        {
            WorkContext work = _work with
            {
                Progress = progress =>
                {
                    _curves[system] = progress.Scores ?? [];
                    _work.Progress(_job.Systems.Count == 1 ? progress : progress with { Stage = $"{progress.Stage} {system}" });
                },
            };
            LocalTuning.Tune(model, new TuningSpec(dev.Source, [dev.Target], system, TuningSpec.Optimizers[0], TuningSpec.Metrics[0], _job.Seed), work);
            AtomicFile.Write(saved, ModelManifest.Read(model).ToBytes());
        }

        var tuned = ModelManifest.Parse(File.ReadAllBytes(saved), saved);
        tuned.Write(model);
        return tuned.System(system);
    }

    private EncodedText Side(int side) => side == 0 ? _source : _target;

    /// <summary>Makes a model from some of the pairs, with the parts that lie beside its folder.
    /// <paramref name="casing"/> has each side's case model, or none for tokenised text.</summary>
    private string Build(string folder, int[] pairs, string[] casing, SystemSettings[] systems, WorkContext work)
    {
        Directory.CreateDirectory(folder);
        foreach (string shared in Directory.GetFiles(Path.GetDirectoryName(folder)!).Where(file => PartNames.IsPart(Path.GetFileName(file))))
        {
            File.Copy(shared, Path.Combine(folder, Path.GetFileName(shared)), overwrite: true);
        }

        var sides = new EncodedText[2];
        work.For(sides.Length, side =>
        {
            using CaseModel? cases = casing.Length > 0 ? CaseModel.Open(casing[side]) : null;
            IEnumerable<int> monolingual = Enumerable.Range(_source.Count, Side(side).Count - _source.Count).Where(line => !_target[line].IsEmpty);
            sides[side] = EncodedText.Encode(pairs.Concat(monolingual).Select(Normalized), work.Area);

            string[] Normalized(int line)
            {
                string[] words = Side(side).Spell(line);
                cases?.Normalize(words);
                return words;
            }
        });
        var data = new TrainingData(sides[0], sides[1], folder, _job.Seed, work)
        {
            TargetSide = _job.TargetSide,
            Grammar = _job.Grammar,
            Patterns = _job.Patterns,
            TargetTreebank = _job.TargetTreebank,
            Structures = _job.Structures ?? StructureRules.Shipped(_job.SourceSide.Language, _job.TargetSide.Language),
            SourceText = _job.SourceMonolingual.Select(_job.SourceSide.Tokenize),
            FilterCategories = _job.FilterCategories,
        };
        if (systems.Length > 0 && !data.Has(PartNames.LanguageModel))
        {
            work.Progress(new WorkProgress("Estimating the language model", 0, 0, "words"));
            LanguageModel.Write(data.PathOf(PartNames.LanguageModel), KneserNey.Estimate(data.Target, LanguageModel.TrainedOrder, work), work);
        }

        // The user's words get their ids only now, so the language model treats those that it has not seen as unknown.
        data = data with { Lexicon = EncodeLexicon(data, casing) };
        Vocabulary.Write(data.PathOf(PartNames.SourceVocabulary), data.Source.Vocabulary);
        Vocabulary.Write(data.PathOf(PartNames.TargetVocabulary), data.Target.Vocabulary);
        Array.ForEach(systems, system => SystemTable.Find(system.Name).Train(data));
        new ModelManifest(_job.From, _job.To, _job.Tokenized, systems, PartNames.Describe(folder)).Write(folder);
        return folder;
    }

    /// <summary>An entry matches its source as it is written, and as it will be read at the start of a sentence.</summary>
    private List<LexiconEntry> EncodeLexicon(TrainingData data, string[] casing)
    {
        using CaseModel? cases = casing.Length > 0 ? CaseModel.Open(casing[0]) : null;
        var entries = new List<LexiconEntry>();
        foreach ((int index, LexiconLine line) in _job.Lexicon.Index())
        {
            string[] usual = [.. _lexicon[0][index]];
            cases?.Normalize(usual);
            foreach (string[] source in (string[][])(usual.SequenceEqual(_lexicon[0][index]) ? [usual] : [_lexicon[0][index], usual]))
            {
                entries.Add(new LexiconEntry(data.Source.Vocabulary.Add(source), data.Target.Vocabulary.Add(_lexicon[1][index]), line.Tag, line.Probability));
            }
        }

        return entries;
    }
}
