using Cluster.Engine.Models;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems;
using Cluster.Engine.Systems.Common;
using Cluster.Engine.Training.Teaching;
using Cluster.Engine.Training.Tuning;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Training;

/// <summary>
/// Takes a job from lines of text to a tuned model folder: it splits the corpus, builds the parts, tunes each system
/// and moves the result into place. It knows no single system, only what each <see cref="SystemKind"/> declares.
/// </summary>
internal sealed class Trainer
{
    private const int SmallCorpusPairs = 1000;

    // Up to this size the held-out pairs matter, and building the model once more to include them is quick.
    private const int MostPairsToRebuild = 20_000;

    private readonly TrainingJob _job;
    private readonly ModelDraft _draft;
    private readonly WorkContext _work;
    private readonly Dictionary<string, IReadOnlyList<double>> _curves = [];

    private Trainer(TrainingJob job, ModelDraft draft, WorkContext work)
    {
        _job = job;
        _draft = draft;
        _work = work;
    }

    public static TrainingReport Train(TrainingJob job, string folder, WorkContext work)
    {
        LocalLearning.CheckReplaceable(folder, job.From, job.To, job.Tokenized);
        using var draft = new ModelDraft(folder, TrainingFingerprint.Of(job), job.Catalog.IsPart);
        if (draft.Resumed)
        {
            work.Note("Continuing an interrupted run: its finished parts are reused.");
        }

        return draft.Fill(() => new Trainer(job, draft, work).Run(folder));
    }

    private TrainingReport Run(string destination)
    {
        var text = TrainingText.Read(_job, _work);
        var split = CorpusSplit.Of(_job, text);
        Bitext? dev = split.HeldOut.Length > 0 ? _job.Corpus.Select(split.HeldOut) : _job.Dev;
        WarnOfTooLittleText(split.Usable.Length, dev);

        var builder = new ModelBuilder(_job, text, _draft.Folder);
        builder.LearnCaseAndAnalysers(_work);
        SystemSettings[] systems = UntunedSystems();
        int[] pairs = split.Training;
        string model = builder.Build("model", pairs, systems, _work);
        if (_job.Tune && dev is not null)
        {
            systems = Array.ConvertAll(systems, system => Tune(system.Name, dev, model));
        }

        DevSample? sample = null;
        if (_job.TranslateDevSample && dev is not null && systems.Length > 0)
        {
            using Translator translator = Translator.Open(model, _job.Catalog);
            sample = DevSample.Translate(translator, dev, _work);
        }

        if (split.HeldOut.Length > 0 && split.Usable.Length <= MostPairsToRebuild)
        {
            // The first build has already given every warning that this one would.
            WorkContext withoutNotes = _work with { Note = _ => { } };
            pairs = split.Usable;
            model = builder.Build("whole", pairs, systems, withoutNotes);
        }

        (_work.Area as SpillArea)?.ThrowIfOverrun();
        LocalLearning.Commit(_draft, model, destination, _work, _job.Catalog);
        return new TrainingReport(pairs.Length, split.Skipped, split.HeldOut.Length, systems)
        {
            Sizes = [TextSize.Of(text.Source), TextSize.Of(text.Target)],
            Curves = _curves,
            Sample = sample,
        };
    }

    private void WarnOfTooLittleText(int usablePairs, Bitext? dev)
    {
        if (usablePairs == 0)
        {
            return;
        }

        if (usablePairs < SmallCorpusPairs)
        {
            string noun = usablePairs == 1 ? "pair" : "pairs";
            _work.Note(
                $"Warning: with only {usablePairs} usable {noun} the model will translate little. "
                    + "Useful models need ten thousand or more."
            );
        }

        if (_job.Tune && dev is null)
        {
            string remedy = _work.Audience.Choose(
                commandLine: "Give one with --dev-source and --dev-target.",
                library: "Give one in the training options."
            );
            _work.Note(
                "Warning: there are too few distinct pairs to hold out a dev set, "
                    + $"so the weights are not tuned. {remedy}"
            );
        }
    }

    /// <summary>What the manifest records for each system before tuning, in the order of building and tuning.</summary>
    private SystemSettings[] UntunedSystems()
    {
        SystemKind[] kinds = _job.Catalog.InBuildOrder(_job.Systems);
        return Array.ConvertAll(kinds, kind =>
        {
            SystemKind[] others = [.. kinds.Where(other => other != kind)];
            SystemSettings settings = kind.UntunedSettings(_job.Options, others);
            return kind.GuessesWords ? settings.WithLimit(WordGuesser.LimitName, 1) : settings;
        });
    }

    /// <summary>Tunes one system of the model, unless an interrupted run left the result in the draft.</summary>
    private SystemSettings Tune(string system, Bitext dev, string model)
    {
        string saved = Path.Combine(_draft.Folder, $"{system}.tuned");
        if (!File.Exists(saved))
        {
            var spec = new TuningSpec(
                dev.Source,
                [dev.Target],
                system,
                TuningSpec.Optimizers[0],
                TuningSpec.Metrics[0],
                _job.Seed
            );
            WorkContext work = _work with { Progress = progress => ReportTuning(system, progress) };
            LocalTuning.Tune(model, spec, work, _job.Catalog);
            AtomicFile.Write(saved, ModelManifest.Read(model).ToBytes());
        }

        var tuned = ModelManifest.Parse(File.ReadAllBytes(saved), saved);
        tuned.Write(model);
        return tuned.System(system);
    }

    private void ReportTuning(string system, WorkProgress progress)
    {
        _curves[system] = progress.Scores ?? [];
        bool isOneOfSeveral = _job.Systems.Count > 1;
        _work.Progress(isOneOfSeveral ? progress with { Stage = $"{progress.Stage} {system}" } : progress);
    }
}
