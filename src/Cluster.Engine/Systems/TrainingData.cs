using Cluster.Engine.Learning.Alignment;
using Cluster.Engine.Learning.Analysis;
using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Models.Lexicons;
using Cluster.Engine.Systems.Grammatical.Grammars;
using Cluster.Engine.Systems.Patterns.Notation;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Systems;

/// <summary>What systems learn from. The folder already has the vocabularies, the target language model and any analysers.</summary>
/// <param name="Source">The source side of the pairs, in the model's tokens and ids.</param>
/// <param name="Target">The target side, and after it the monolingual text.</param>
/// <param name="Folder">The model being made.</param>
/// <param name="Seed">For every random choice.</param>
/// <param name="Work">Threads and progress.</param>
internal sealed record TrainingData(EncodedText Source, EncodedText Target, string Folder, int Seed, WorkContext Work)
{
    private AlignedCorpus? _aligned;

    /// <summary>The entries of the user's lexicon.</summary>
    public IReadOnlyList<LexiconEntry> Lexicon { get; init; } = [];

    public WrittenGrammar? Grammar { get; init; }

    public PatternFile? Patterns { get; init; }

    /// <summary>The mapping rules for predicate-argument structures.</summary>
    public string[][] Structures { get; init; } = [];

    /// <summary>Source sentences that have no translation.</summary>
    public IEnumerable<string[]> SourceText { get; init; } = [];

    /// <summary>Whether a transfer rule must keep the category of its top predicate.</summary>
    public bool FilterCategories { get; init; }

    public Treebank? TargetTreebank { get; init; }

    /// <summary>Turns target text that a user wrote into the model's tokens.</summary>
    public required TextSide TargetSide { get; init; }

    /// <summary>The pairs with their word links, which are made when a system first asks.</summary>
    public AlignedCorpus Aligned => _aligned ??= Align(Target.Take(Source.Count));

    public string PathOf(string part) => Path.Combine(Folder, part);

    /// <summary>A part appears whole, so one that is there is finished work: another system's, or an interrupted run's.</summary>
    public bool Has(string part) => File.Exists(PathOf(part));

    private AlignedCorpus Align(EncodedText paired) => new(Source, paired, WordAligner.Align(Source, paired, Symmetrization.GrowDiagFinalAnd, Work), Placeholder.Token);
}
