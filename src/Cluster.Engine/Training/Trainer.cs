using System.IO.Hashing;
using System.Runtime.InteropServices;
using Cluster.Engine.Corpora;
using Cluster.Engine.Models;
using Cluster.Engine.Systems.Phrase;
using Cluster.Engine.Text;
using Cluster.Engine.Tuning;

namespace Cluster.Engine.Training;

/// <summary>Takes a job from lines of text to a tuned model folder.</summary>
internal sealed class Trainer
{
    private const int SmallCorpus = 1000;

    // Up to this size the held-out pairs matter, and building the model once more to include them is quick.
    private const int RelearnLimit = 20_000;

    private readonly TrainingJob _job;
    private readonly WorkContext _work;
    private readonly string[][] _source;
    private readonly string[][] _target;
    private readonly string[][] _monolingual;

    private Trainer(TrainingJob job, WorkContext work)
    {
        (_job, _work) = (job, work);
        work.Progress(new WorkProgress("Reading text", 0, 0, "lines"));
        var target = new TextSide(job.To, job.Tokenized, isTarget: true);
        _source = ParallelText.Tokenize(job.Corpus.Source, new TextSide(job.From, job.Tokenized).Tokenize, work);
        _target = ParallelText.Tokenize(job.Corpus.Target, target.Tokenize, work);
        _monolingual = [.. ParallelText.Tokenize(job.Monolingual, target.Tokenize, work).Where(sentence => sentence.Length > 0)];
    }

    public static TrainingReport Train(TrainingJob job, string folder, WorkContext work)
    {
        using var draft = new ModelDraft(folder, Fingerprint(job));
        if (draft.Resumed)
        {
            work.Note("Continuing an interrupted run: its finished parts are reused.");
        }

        return draft.Fill(() => new Trainer(job, work).Run(draft));
    }

    private static string Fingerprint(TrainingJob job)
    {
        var hash = new XxHash128();
        string options = $"{typeof(Trainer).Module.ModuleVersionId} {job.From} {job.To} {job.Tokenized} {job.Tune} {job.Seed}";
        foreach (IReadOnlyList<string> text in (IReadOnlyList<string>[])[[options], job.Corpus.Source, job.Corpus.Target, job.Monolingual, job.Dev?.Source ?? [], job.Dev?.Target ?? []])
        {
            foreach (string line in text.Prepend($"{text.Count}"))
            {
                hash.Append(MemoryMarshal.AsBytes(line.AsSpan()));
                hash.Append("\n\0"u8);
            }
        }

        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }

    private TrainingReport Run(ModelDraft draft)
    {
        ILookup<string?, int> lines = Enumerable.Range(0, _source.Length).ToLookup(line => PairFilter.Objection(_source[line].Length, _target[line].Length));
        SkippedPairs[] skipped = [.. lines.Where(group => group.Key is not null).Select(group => new SkippedPairs(group.Key!, group.Count(), group.First() + 1))];
        int[] usable = [.. lines[null]];
        if (usable.Length == 0)
        {
            throw new MtcException($"{_job.Corpus.Name} have no usable pair: {string.Join(", ", skipped.Select(pairs => $"{pairs.Count} {pairs.Reason}"))}. Give one sentence a line on each side.");
        }

        (int[] training, int[] heldOut) = _job is { Tune: true, Dev: null } ? PairFilter.HoldOut(_job.Corpus, usable, _job.Seed) : (usable, []);
        Bitext? dev = !_job.Tune ? null : heldOut.Length == 0 ? _job.Dev
            : new Bitext("", [.. heldOut.Select(line => _job.Corpus.Source[line])], [.. heldOut.Select(line => _job.Corpus.Target[line])]);
        if (usable.Length < SmallCorpus)
        {
            _work.Note($"Warning: with only {usable.Length} usable {(usable.Length == 1 ? "pair" : "pairs")} the model will translate little. Useful models need ten thousand or more.");
        }

        if (_job.Tune && dev is null)
        {
            _work.Note("Warning: there are too few distinct pairs to hold out a dev set, so the weights are not tuned. Give one with --dev-source and --dev-target.");
        }

        string casing = Path.Combine(draft.Folder, PartNames.SourceCase);
        NormalizeCase(casing, Path.Combine(draft.Folder, "target.case"));
        string model = Build(Path.Combine(draft.Folder, "model"), training, casing, PhraseTrainer.Untuned, _work);
        SystemSettings? tuned = dev is null ? null
            : LocalTuning.Tune(model, new TuningSpec(dev.Source, [dev.Target], null, TuningSpec.Optimizers[0], TuningSpec.Metrics[0], _job.Seed), _work);
        if (tuned is not null && heldOut.Length > 0 && usable.Length <= RelearnLimit)
        {
            training = usable;
            model = Build(Path.Combine(draft.Folder, "whole"), training, casing, tuned, _work with { Note = _ => { } });
        }

        draft.Commit(model);
        return new TrainingReport(training.Length, skipped, heldOut.Length, tuned?.Dev);
    }

    private void NormalizeCase(string sourcePath, string targetPath)
    {
        if (!_job.Tokenized)
        {
            _work.Invoke(() => Normalize(_source, _job.From, sourcePath), () => Normalize([.. _target, .. _monolingual], _job.To, targetPath));
        }

        static void Normalize(string[][] sentences, string language, string path)
        {
            CaseModel.Learn(sentences, language, path);
            using var model = CaseModel.Open(path);
            Array.ForEach(sentences, model.Normalize);
        }
    }

    private string Build(string folder, int[] lines, string casing, SystemSettings settings, WorkContext work)
    {
        Directory.CreateDirectory(folder);
        if (!_job.Tokenized)
        {
            File.Copy(casing, Path.Combine(folder, PartNames.SourceCase), overwrite: true);
        }

        var sides = new EncodedText[2];
        work.Invoke(
            () => sides[0] = EncodedText.Encode(lines.Select(line => _source[line])),
            () => sides[1] = EncodedText.Encode(lines.Select(line => _target[line]).Concat(_monolingual)));
        PhraseTrainer.Train(sides[0], sides[1], folder, work);
        new ModelManifest(_job.From, _job.To, _job.Tokenized, [settings], PartNames.Describe(folder)).Write(folder);
        return folder;
    }
}
