using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using Cluster.Engine.Models;
using Cluster.Engine.Primitives;
using Cluster.Engine.Text;

namespace Cluster.Engine.Translating;

/// <summary>Writes a line's result in each <see cref="OutputFormat"/>.</summary>
internal static class Renderer
{
    public static string Render(
        long lineIndex,
        LineResult result,
        SystemSettings system,
        TranslationSettings settings
    ) =>
        settings.Format switch
        {
            OutputFormat.Jsonl => Json(result, system, settings.Nbest > 0, result.Translations[0].InCoverage),
            OutputFormat.Moses => Moses(lineIndex, result, system),
            _ => result.Translations[0].Text + "\n",
        };

    /// <summary>The output for a line that is passed through untranslated, under the system name <c>copy</c>.</summary>
    public static string RenderCopy(long lineIndex, string line, TranslationSettings settings)
    {
        var result = new LineResult([new LineTranslation(string.Join(' ', Words.Split(line)), [], [], 0)], 0);
        var system = new SystemSettings("copy", [], new Dictionary<string, int>());
        return settings.Format == OutputFormat.Jsonl
            ? Json(result, system, settings.Nbest > 0, inCoverage: false)
            : Render(lineIndex, result, system, settings);
    }

    private static string Moses(long lineIndex, LineResult result, SystemSettings system)
    {
        var lines = new StringBuilder();
        foreach (LineTranslation translation in result.Translations)
        {
            // Three bars in the text would read as a new field, so they are spelled as Moses spells them.
            lines.Append(
                CultureInfo.InvariantCulture,
                $"{lineIndex} ||| {translation.Text.Replace("|||", "&#124;&#124;&#124;", StringComparison.Ordinal)} |||"
            );
            for (int i = 0; i < system.Weights.Count; i++)
            {
                lines.Append(CultureInfo.InvariantCulture, $" {system.Weights[i].Name}= {translation.Feature(i)}");
            }

            lines.Append(CultureInfo.InvariantCulture, $" ||| {(float)translation.Score}\n");
        }

        return lines.ToString();
    }

    private static string Json(LineResult result, SystemSettings system, bool list, bool inCoverage)
    {
        var bytes = new ArrayBufferWriter<byte>();

        // The default encoder is for JSON inside HTML, and would make every accent unreadable.
        using (
            var json = new Utf8JsonWriter(
                bytes,
                new JsonWriterOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }
            )
        )
        {
            json.WriteStartObject();
            WriteFields(json, result.Translations[0], system);
            json.WriteString("system", result.Translations[0].BackedOffTo ?? system.Name);
            json.WriteBoolean("in_coverage", inCoverage);
            json.WriteNumber("nodes", result.Nodes);
            if (list)
            {
                json.WriteStartArray("nbest");
                foreach (LineTranslation translation in result.Translations)
                {
                    json.WriteStartObject();
                    WriteFields(json, translation, system);
                    json.WriteEndObject();
                }

                json.WriteEndArray();
            }

            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(bytes.WrittenSpan) + "\n";
    }

    private static void WriteFields(Utf8JsonWriter json, LineTranslation translation, SystemSettings system)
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
