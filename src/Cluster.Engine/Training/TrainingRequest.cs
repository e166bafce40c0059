using Cluster.Engine.Documents;
using Cluster.Engine.Models;
using Cluster.Engine.Primitives;
using Cluster.Engine.Systems;
using Cluster.Engine.Systems.Common;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Training;

/// <summary>
/// What a user asks training for, before any file is read. The command line and the library each make one and call
/// <see cref="Run"/>, which reads the files into a <see cref="TrainingJob"/> and gives that to the
/// <see cref="Trainer"/>.
/// </summary>
/// <param name="From">The source language's code.</param>
/// <param name="To">The target language's code.</param>
/// <param name="Systems">
/// The systems to build, as <see cref="SystemRequest.Choose"/> named them, and their options.
/// </param>
internal sealed record TrainingRequest(string From, string To, SystemRequest Systems)
{
    // BCP 47 asks that a language tag of up to this many characters be accepted.
    private const int LongestLanguageCode = 35;

    /// <summary>The parallel text, which a few systems can do without.</summary>
    public CorpusSource? Corpus { get; init; }

    /// <summary>The pairs to tune on. With none, some are held out of the corpus.</summary>
    public CorpusSource? Dev { get; init; }

    /// <summary>More target text for the language model.</summary>
    public LineSource Monolingual { get; init; } = LineSource.None;

    /// <summary>The encoding that the user named for the files, or null.</summary>
    public string? Encoding { get; init; }

    /// <summary>The most bytes that the process may hold, beyond which text and counts spill to disk.</summary>
    public long? MemoryBudget { get; init; }

    /// <inheritdoc cref="TrainingJob.Tokenized"/>
    public bool Tokenized { get; init; }

    /// <inheritdoc cref="TrainingJob.TranslateDevSample"/>
    public bool TranslateDevSample { get; init; }

    public bool Tune { get; init; } = true;

    public int Seed { get; init; } = SeededRandom.DefaultSeed;

    /// <summary>Whether a text has the form of a language code, such as <c>en</c> or <c>pt-BR</c>.</summary>
    public static bool IsLanguageCode(string text) =>
        text.Length is > 0 and <= LongestLanguageCode && text.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_');

    /// <summary>Trains and tunes the model, and puts it in <paramref name="folder"/>.</summary>
    public TrainingReport Run(string folder, WorkContext work)
    {
        ModelDraft.CheckDestination(folder);
        using SpillArea? spill = MemoryBudget is long bytes ? new SpillArea(folder, bytes) : null;
        work = work with { Area = spill };

        var languages = new LanguagePair(From, To);
        LoadedCorpus corpus = Corpus?.Read(languages, Encoding, work) ?? new LoadedCorpus(Bitext.None, Skipped: []);
        TrainingReport report = Trainer.Train(ReadJob(corpus.Text, languages, work), folder, work);
        return report with
        {
            Skipped = [.. corpus.Skipped, .. report.Skipped],
            Sample = report.Sample is null ? null : CopyOutOfSpillArea(report.Sample),
        };
    }

    /// <summary>The dev set's lines may lie in the spill area, which is unmapped when training ends.</summary>
    private static DevSample CopyOutOfSpillArea(DevSample sample)
    {
        Bitext dev = sample.Dev;
        return sample with { Dev = new Bitext(dev.Name, [.. dev.Source], [.. dev.Target]) };
    }

    private TrainingJob ReadJob(Bitext corpus, LanguagePair languages, WorkContext work)
    {
        var job = new TrainingJob(From, To, corpus)
        {
            Dev = Dev?.Read(languages, Encoding, work).TextAfterNotingSkips(work),
            Monolingual = Monolingual.Read(Encoding, work),
            Catalog = Systems.Catalog,
            Systems = Systems.Systems,
            Tokenized = Tokenized,
            TranslateDevSample = TranslateDevSample,
            Tune = Tune,
            Seed = Seed,
        };
        var context = new OptionContext(job.SourceSide, job.TargetSide, Encoding, work);
        return job with { Options = Systems.ReadOptions(context) };
    }
}
