using Cluster.Engine.Evaluation;
using Cluster.Engine.Models;
using Cluster.Engine.Text;

namespace Cluster.Engine.Training.Tuning;

/// <summary>
/// Makes the metric of a tuning run. It splits text into words as a user would who scores the model's output, so the
/// score that tuning reports is the one that the user sees.
/// </summary>
internal static class DevMetric
{
    public static Metric For(TuningSpec spec, ModelManifest model) =>
        Metric.Create(spec.Metric, spec.References, Options(model));

    public static MetricOptions Options(ModelManifest model) => new(TokenizerFor(model));

    /// <summary>The tokeniser that is usual for the model's target language, by its name in sacreBLEU.</summary>
    private static string TokenizerFor(ModelManifest model)
    {
        var target = new Language(model.To);
        if (model.Tokenized)
        {
            return "none";
        }

        if (target.Code == "zh")
        {
            return "zh";
        }

        return target.IsUnspaced ? "char" : "13a";
    }
}
