using Cluster.Engine.Adaptation;
using Cluster.Engine.Models;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Common;

namespace Cluster.Engine.Systems;

/// <summary>
/// All that the rest of mtc knows about one system: its parts, its options, what it depends on, and how it is trained
/// and opened. To add a system, derive from this class in a new folder and add one line to
/// <see cref="SystemCatalog.BuiltIn"/>. The command line, the library, tuning and the cluster then all offer it.
/// </summary>
internal abstract class SystemKind
{
    private const double DefaultTrust = 0.2;

    /// <summary>The name by which users choose it and manifests record it.</summary>
    public abstract string Name { get; }

    /// <summary>
    /// The files that it may write beyond <see cref="PartNames.Shared"/>. Training refuses any other.
    /// </summary>
    public virtual IReadOnlyList<string> Parts => [];

    /// <summary>
    /// The training options that it reads. An option is refused if none of the chosen systems reads it.
    /// </summary>
    public virtual IReadOnlyList<SystemOption> Options => [];

    /// <summary>
    /// The systems that a model needs beside it. They are added if missing, and are built and tuned first.
    /// </summary>
    public virtual IReadOnlyList<string> Dependencies => [];

    /// <summary>Whether it chooses among all the model's other systems, and so is built and tuned last.</summary>
    public virtual bool CombinesOthers => false;

    /// <summary>
    /// How far a system that combines others trusts this one before tuning, where <c>phrase</c> has 1.
    /// </summary>
    public virtual double Trust => DefaultTrust;

    /// <summary>The preset that adds it to a model, if any does.</summary>
    public virtual SystemPreset? Preset => null;

    /// <summary>An option that makes it the system to build when the user names none.</summary>
    public virtual SystemOption? DefaultWith => null;

    /// <summary>Whether it can search the slices of a partitioned lexicon and language model.</summary>
    public virtual bool SearchesSlices => false;

    /// <summary>Whether brackets can divide its search.</summary>
    public virtual bool TakesBrackets => false;

    /// <summary>
    /// Whether it translates glossary terms itself. Other systems get a placeholder in place of each term.
    /// </summary>
    public virtual bool ForcesTerms => false;

    /// <summary>
    /// Whether a newly trained model gives it known words in place of unknown ones. A system that finds base forms
    /// itself needs none.
    /// </summary>
    public virtual bool GuessesWords => false;

    /// <summary>
    /// Whether it has <see cref="LearnPatterns"/>. Such a system learns corrected sentences in its own way, so they are
    /// not looked up for it.
    /// </summary>
    public virtual bool LearnsPatterns => false;

    /// <summary>
    /// Refuses a request that lacks what the system learns from. Most systems need only a parallel corpus.
    /// </summary>
    public virtual void Check(SystemRequest request)
    {
        if (!request.HasCorpus)
        {
            throw Needs(SystemRequest.CorpusName);
        }
    }

    /// <summary>Its weights and search limits before tuning.</summary>
    /// <param name="options">What the user gave.</param>
    /// <param name="others">The model's other systems, in order.</param>
    public abstract SystemSettings UntunedSettings(OptionValues options, IReadOnlyList<SystemKind> others);

    /// <summary>Writes its parts, except those that <see cref="TrainingData.Has"/> already.</summary>
    public abstract void Train(TrainingData data);

    /// <summary>Maps its parts.</summary>
    /// <param name="settings">What the manifest records for it.</param>
    /// <param name="parts">The model's files.</param>
    /// <param name="catalog">For a system that opens others.</param>
    public abstract ITranslationSystem Open(SystemSettings settings, ModelParts parts, SystemCatalog catalog);

    /// <summary>
    /// Adds pattern lines to a change that is being made. It is called only if <see cref="LearnsPatterns"/>.
    /// </summary>
    public virtual void LearnPatterns(PatternLearningContext lesson) { }

    /// <summary>Writes learned parts of its own from all the corrected sentences, whenever those change.</summary>
    public virtual void Adapt(AdaptationContext context) { }

    /// <summary>
    /// The <see cref="Check"/> of a system that can learn from what a user wrote in place of a corpus.
    /// </summary>
    protected void RequireCorpusOr(SystemOption written, SystemRequest request)
    {
        if (!request.HasCorpus && !request.Has(written))
        {
            throw Needs(audience => $"{SystemRequest.CorpusName(audience)}, or {written.NameFor(audience)}");
        }
    }

    /// <summary>The error for <see cref="Check"/> to throw.</summary>
    protected MtcException Needs(Func<Audience, string> material) =>
        new(audience => $"The system {Name} needs {material(audience)}.");
}
