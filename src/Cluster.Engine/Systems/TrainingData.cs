using Cluster.Engine.Learning.Alignment;
using Cluster.Engine.Learning.Corpora;
using Cluster.Engine.Learning.Extraction;
using Cluster.Engine.Systems.Common;
using Cluster.Engine.Text;
using Cluster.Engine.Work;

namespace Cluster.Engine.Systems;

/// <summary>
/// What systems learn from. The folder already has the vocabularies, the target language model and any analysers.
/// </summary>
/// <param name="Source">The source side of the pairs, in the model's tokens and ids.</param>
/// <param name="Target">The target side, and after it the monolingual text.</param>
/// <param name="Folder">The model being made.</param>
/// <param name="Seed">For every random choice.</param>
/// <param name="Work">Threads and progress.</param>
internal sealed record TrainingData(EncodedText Source, EncodedText Target, string Folder, int Seed, WorkContext Work)
{
    private AlignedCorpus? _aligned;

    /// <summary>What the user gave for the options that systems declare.</summary>
    public required OptionValues Options { get; init; }

    /// <summary>The entries of <see cref="SharedOptions.Lexicon"/>, in the model's ids.</summary>
    public required IReadOnlyList<LexiconEntry> Lexicon { get; init; }

    /// <summary>Turns source text that a user wrote into the model's tokens.</summary>
    public required TextSide SourceSide { get; init; }

    /// <summary>Turns target text that a user wrote into the model's tokens.</summary>
    public required TextSide TargetSide { get; init; }

    /// <summary>The pairs with their word links, which are made when a system first asks.</summary>
    public AlignedCorpus Aligned => _aligned ??= Align();

    public string PathOf(string part) => Path.Combine(Folder, part);

    /// <summary>
    /// A part appears whole, so one that is there is finished work: another system's, or an interrupted run's.
    /// </summary>
    public bool Has(string part) => File.Exists(PathOf(part));

    private AlignedCorpus Align()
    {
        EncodedText pairedTarget = Target.Take(Source.Count);
        LinkTable links = WordAligner.Align(Source, pairedTarget, Symmetrization.GrowDiagFinalAnd, Work);
        return new AlignedCorpus(Source, pairedTarget, links, Placeholder.Token);
    }
}
