using Cluster.Engine.Primitives;
using Cluster.Engine.Systems;
using Cluster.Engine.Systems.Common;
using Cluster.Engine.Text;

namespace Cluster.Engine.Training;

/// <summary>Everything that decides a trained model.</summary>
internal sealed record TrainingJob(string From, string To, Bitext Corpus)
{
    /// <summary>The pairs to tune on. With none, some are held out of the corpus.</summary>
    public Bitext? Dev { get; init; }

    /// <summary>More target text for the language model.</summary>
    public IReadOnlyList<string> Monolingual { get; init; } = [];

    /// <summary>Where <see cref="Systems"/> are looked up.</summary>
    public SystemCatalog Catalog { get; init; } = SystemCatalog.BuiltIn;

    /// <summary>The names of the systems to build, such as <see cref="SystemRequest.Choose"/> gives.</summary>
    public IReadOnlyList<string> Systems { get; init; } = [SystemCatalog.BuiltIn.Default.Name];

    /// <summary>
    /// The values of the options that systems declare, such as <see cref="SystemRequest.ReadOptions"/> gives.
    /// </summary>
    public OptionValues Options { get; init; } = OptionValues.None;

    /// <summary>Whether the text is already split at spaces, so that tokens and case are left as they are.</summary>
    public bool Tokenized { get; init; }

    /// <summary>Whether to gather a <see cref="DevSample"/> for a report. It does not change the model.</summary>
    public bool TranslateDevSample { get; init; }

    public bool Tune { get; init; } = true;

    public int Seed { get; init; } = SeededRandom.DefaultSeed;

    public TextSide SourceSide => new(From, Tokenized);

    public TextSide TargetSide => new(To, Tokenized, isTarget: true);
}
