using Cluster.Engine.Evaluation;
using Cluster.Engine.Search;
using Cluster.Engine.Systems;
using Cluster.Engine.Text;
using Cluster.Engine.Training.Tuning;
using Cluster.Engine.Translating;
using Cluster.Engine.Work;

namespace Cluster.Engine.Training;

/// <summary>
/// The dev set as the best system translates it before it has learned from it, for the training report.
/// </summary>
/// <param name="Dev">The pairs.</param>
/// <param name="Translations">One for each pair.</param>
/// <param name="Unknown">Each source word that had to be copied, as often as it was.</param>
/// <param name="Scoring">How to score the translations as tuning did.</param>
internal sealed record DevSample(Bitext Dev, string[] Translations, string[] Unknown, MetricOptions Scoring)
{
    public static DevSample Translate(Translator translator, Bitext dev, WorkContext work)
    {
        OpenSystem system = translator.System(null);
        var request = new SearchRequest(system.Weights, Beam: null, Count: 1);
        var translations = new LineTranslation[dev.Source.Count];
        work.For(translations.Length, line =>
        {
            PreparedLine prepared = translator.Codec.Prepare(dev.Source[line]);
            translations[line] = translator.Translate([prepared], system, request, align: false).Single().Translations[
                0
            ];
        });

        IEnumerable<string> unknown = translations
            .SelectMany(translation => translation.Segments)
            .SelectMany(segment => segment.Tokens)
            .Where(IsUnknownWord)
            .Select(token => token.Text);
        string[] texts = Array.ConvertAll(translations, translation => translation.Text);
        return new DevSample(dev, texts, [.. unknown], DevMetric.Options(translator.Manifest));
    }

    private static bool IsUnknownWord(TargetToken token) => token.CopyOf >= 0 && token.Text != Placeholder.Token;
}
