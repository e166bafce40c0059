using Cluster.Engine.Primitives;
using Cluster.Engine.Training.Tuning;
using Cluster.Engine.Work;

namespace Cluster.Engine.Library;

/// <summary>The dev set that <see cref="ModelFolder.Tune"/> sets a system's weights on, and how it does so.</summary>
public sealed class TuningOptions : WorkOptions
{
    /// <summary>Some 500 to 2,000 lines that the model was not trained on, like those that it will translate.</summary>
    public required TextSource Source
    {
        get;
        init => field = Arguments.NotNull(value, nameof(Source));
    }

    /// <summary>One or more translations of <see cref="Source"/>, each of which matches it line by line.</summary>
    public required IReadOnlyList<TextSource> References
    {
        get;
        init => field = Arguments.CopyNotEmpty(value, nameof(References));
    }

    /// <summary>The system to tune. The default is the one that has scored best on a dev set.</summary>
    public string? System { get; init; }

    /// <summary>The method: <c>mira</c>, which is the default, or <c>mert</c>.</summary>
    public string Optimizer
    {
        get;
        init => field = Arguments.OneOf(value, TuningSpec.Optimizers, nameof(Optimizer));
    } = TuningSpec.Optimizers[0];

    /// <summary>The score to raise: <c>bleu</c>, which is the default, <c>nist</c> or <c>chrf</c>.</summary>
    public string Metric
    {
        get;
        init => field = Arguments.OneOf(value, TuningSpec.Metrics, nameof(Metric));
    } = TuningSpec.Metrics[0];

    /// <summary>Fixes every random choice.</summary>
    public int Seed { get; init; } = SeededRandom.DefaultSeed;

    internal TuningSpec ReadSpec(WorkContext work)
    {
        var texts = new MatchingTexts(Source, "The source", Encoding, work);
        IReadOnlyList<string>[] references = [.. texts.ReadAll(References, "reference").Select(text => text.Lines)];
        return new TuningSpec(texts.First.Lines, references, System, Optimizer, Metric, Seed);
    }
}
