using Cluster.Engine.Evaluation;
using Cluster.Engine.Models;
using Cluster.Engine.Text;

namespace Cluster.Engine.Training.Tuning;

/// <summary>The metric of a tuning run, which splits words as a user would to score the model's output.</summary>
internal static class DevMetric
{
    public static Metric For(TuningSpec spec, ModelManifest model) =>
        Metric.Create(spec.Metric, spec.References, Options(model));

    public static MetricOptions Options(ModelManifest model)
    {
        var target = new Language(model.To);
        string tokenize =
            model.Tokenized ? "none"
            : target.Code == "zh" ? "zh"
            : target.IsUnspaced ? "char"
            : "13a";
        return new MetricOptions(tokenize);
    }
}
