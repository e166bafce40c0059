using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using Cluster.Engine.Models;
using Cluster.Engine.Primitives;
using Cluster.Engine.Text;

namespace Cluster.Engine.Translating;

/// <summary>
/// Writes the result for one line in an <see cref="OutputFormat"/>: as plain text, as a JSON object, or as Moses's
/// n-best lines. The output always ends in a line feed, and lines are counted from 0.
/// </summary>
internal static class ResultFormatter
{
    private const string CopySystemName = "copy";

    public static string Render(
        long lineIndex,
        LineResult result,
        SystemSettings system,
        TranslationSettings settings
    ) => Render(lineIndex, result, system, settings, result.Best.InCoverage);

    /// <summary>The output for a line that a job gave up on, and passes through untranslated.</summary>
    public static string RenderCopy(long lineIndex, string line, TranslationSettings settings)
    {
        var copy = new LineTranslation(string.Join(' ', Words.Split(line)), Alignment: [], Segments: [], Score: 0);
        var system = new SystemSettings(CopySystemName, [], new Dictionary<string, int>());
        return Render(lineIndex, new LineResult([copy], Nodes: 0), system, settings, inCoverage: false);
    }

    private static string Render(
        long lineIndex,
        LineResult result,
        SystemSettings system,
        TranslationSettings settings,
        bool inCoverage
    ) =>
        settings.Format switch
        {
            OutputFormat.Jsonl => AsJson(result, system, withNbest: settings.Nbest > 0, inCoverage),
            OutputFormat.Moses => AsMosesLines(lineIndex, result, system),
            _ => result.Best.Text + "\n",
        };

    /// <summary>A line <c>id ||| text ||| features ||| score</c> for each translation.</summary>
    private static string AsMosesLines(long lineIndex, LineResult result, SystemSettings system)
    {
        var lines = new StringBuilder();
        foreach (LineTranslation translation in result.Translations)
        {
            // Three bars in the text would read as a new field, so they are spelled as Moses spells them.
            string text = translation.Text.Replace("|||", "&#124;&#124;&#124;", StringComparison.Ordinal);
            lines.Append(CultureInfo.InvariantCulture, $"{lineIndex} ||| {text} |||");
            for (int i = 0; i < system.Weights.Count; i++)
            {
                lines.Append(CultureInfo.InvariantCulture, $" {system.Weights[i].Name}= {translation.Feature(i)}");
            }

            lines.Append(CultureInfo.InvariantCulture, $" ||| {(float)translation.Score}\n");
        }

        return lines.ToString();
    }

    private static string AsJson(LineResult result, SystemSettings system, bool withNbest, bool inCoverage)
    {
        var bytes = new ArrayBufferWriter<byte>();

        // The default encoder is for JSON inside HTML, and would make every accent unreadable.
        var options = new JsonWriterOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using (var json = new Utf8JsonWriter(bytes, options))
        {
            json.WriteStartObject();
            WriteTranslationFields(json, result.Best, system);
            json.WriteString("system", result.Best.BackedOffTo ?? system.Name);
            json.WriteBoolean("in_coverage", inCoverage);
            json.WriteNumber("nodes", result.Nodes);
            if (withNbest)
            {
                WriteNbest(json, result, system);
            }

            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(bytes.WrittenSpan) + "\n";
    }

    private static void WriteNbest(Utf8JsonWriter json, LineResult result, SystemSettings system)
    {
        json.WriteStartArray("nbest");
        foreach (LineTranslation translation in result.Translations)
        {
            json.WriteStartObject();
            WriteTranslationFields(json, translation, system);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteTranslationFields(Utf8JsonWriter json, LineTranslation translation, SystemSettings system)
    {
        json.WriteString("translation", translation.Text);
        json.WriteNumber("score", (float)translation.Score);

        json.WriteStartArray("alignment");
        foreach (WordLink link in translation.Alignment)
        {
            json.WriteStartArray();
            json.WriteNumberValue(link.Source);
            json.WriteNumberValue(link.Target);
            json.WriteEndArray();
        }

        json.WriteEndArray();

        json.WriteStartObject("features");
        for (int i = 0; i < system.Weights.Count; i++)
        {
            json.WriteNumber(system.Weights[i].Name, translation.Feature(i));
        }

        json.WriteEndObject();
    }
}
