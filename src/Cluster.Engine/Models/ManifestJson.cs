using System.Text.Json;
using Cluster.Engine.PartFiles;

namespace Cluster.Engine.Models;

/// <summary>
/// The stored form of a manifest. Its <c>checksum</c> covers the values as this class writes them, so reformatting
/// the file is harmless and changing a value is noticed. It uses the reader and writer directly because the
/// serializer's start-up would delay the first line of every pipe.
/// </summary>
internal static class ManifestJson
{
    private const int Format = 1;

    public static byte[] Write(ModelManifest manifest) => Write(manifest, ChecksumOf(manifest));

    public static ModelManifest Parse(ReadOnlyMemory<byte> bytes, string name)
    {
        try
        {
            using var document = JsonDocument.Parse(bytes);
            JsonElement root = document.RootElement;
            int format = root.GetProperty("format").GetInt32();
            if (format != Format)
            {
                throw new MtcException(
                    $"{name} has model format {format}, and this mtc reads format {Format}. Upgrade mtc."
                );
            }

            var manifest = new ModelManifest(
                Text(root, "from"),
                Text(root, "to"),
                root.GetProperty("tokenized").GetBoolean(),
                ReadList(root.GetProperty("systems"), ReadSystem),
                ReadList(root.GetProperty("parts"), ReadPart)
            );
            if (Text(root, "checksum") != ChecksumOf(manifest))
            {
                throw new FormatException("its checksum does not match its values.");
            }

            return manifest;
        }
        catch (Exception e)
            when (e
                    is JsonException
                        or FormatException
                        or KeyNotFoundException
                        or InvalidOperationException
                        or ArgumentException
            )
        {
            string cause = e is KeyNotFoundException ? "a field is missing." : e.Message;
            throw new MtcException($"{name} is damaged: {cause} Copy the model again or retrain it.", e);
        }
    }

    private static string ChecksumOf(ModelManifest manifest) => Checksum.Of(Write(manifest, checksum: ""));

    private static string Text(JsonElement parent, string name) =>
        parent.GetProperty(name).GetString() ?? throw new FormatException($"'{name}' is null.");

    private static List<T> ReadList<T>(JsonElement array, Func<JsonElement, T> read)
    {
        var items = new List<T>();
        foreach (JsonElement item in array.EnumerateArray())
        {
            items.Add(read(item));
        }

        return items;
    }

    private static ModelPart ReadPart(JsonElement json)
    {
        var part = new ModelPart(Text(json, "name"), json.GetProperty("bytes").GetInt64(), Text(json, "hash"));
        if (!IsPlainFileName(part.Name) || !Checksum.IsValid(part.Hash) || part.Bytes < 0)
        {
            throw new FormatException("a part has a name, size or hash that mtc does not write.");
        }

        return part;
    }

    /// <summary>Whether a name can only mean a visible file directly inside the model's folder.</summary>
    private static bool IsPlainFileName(string name) =>
        name is [not '.', ..] && name.All(character => char.IsAsciiLetterOrDigit(character) || character is '.' or '-');

    private static List<FeatureWeight> ReadWeights(JsonElement json)
    {
        var weights = new List<FeatureWeight>();
        foreach (JsonProperty weight in json.EnumerateObject())
        {
            double value = weight.Value.GetDouble();
            if (!float.IsFinite((float)value))
            {
                throw new FormatException("a weight is too large.");
            }

            weights.Add(new FeatureWeight(weight.Name, value));
        }

        return weights;
    }

    private static SystemSettings ReadSystem(JsonElement json)
    {
        var limits = new Dictionary<string, int>();
        foreach (JsonProperty limit in json.GetProperty("limits").EnumerateObject())
        {
            limits.Add(limit.Name, limit.Value.GetInt32());
        }

        DevScore? dev = json.TryGetProperty("dev", out JsonElement score)
            ? new DevScore(Text(score, "metric"), score.GetProperty("score").GetDouble())
            : null;
        List<FeatureWeight>? untuned = json.TryGetProperty("untuned", out JsonElement start)
            ? ReadWeights(start)
            : null;
        return new SystemSettings(Text(json, "name"), ReadWeights(json.GetProperty("weights")), limits, dev, untuned);
    }

    private static byte[] Write(ModelManifest manifest, string checksum)
    {
        using var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
        {
            json.WriteStartObject();
            json.WriteNumber("format", Format);
            json.WriteString("from", manifest.From);
            json.WriteString("to", manifest.To);
            json.WriteBoolean("tokenized", manifest.Tokenized);
            json.WriteStartArray("systems");
            foreach (SystemSettings system in manifest.Systems)
            {
                WriteSystem(json, system);
            }

            json.WriteEndArray();
            json.WriteStartArray("parts");
            foreach (ModelPart part in manifest.Parts)
            {
                json.WriteStartObject();
                json.WriteString("name", part.Name);
                json.WriteNumber("bytes", part.Bytes);
                json.WriteString("hash", part.Hash);
                json.WriteEndObject();
            }

            json.WriteEndArray();
            json.WriteString("checksum", checksum);
            json.WriteEndObject();
        }

        bytes.WriteByte((byte)'\n');
        return bytes.ToArray();
    }

    private static void WriteWeights(Utf8JsonWriter json, string name, IReadOnlyList<FeatureWeight> weights)
    {
        json.WriteStartObject(name);
        foreach (FeatureWeight weight in weights)
        {
            json.WriteNumber(weight.Name, weight.Value);
        }

        json.WriteEndObject();
    }

    private static void WriteSystem(Utf8JsonWriter json, SystemSettings system)
    {
        json.WriteStartObject();
        json.WriteString("name", system.Name);
        WriteWeights(json, "weights", system.Weights);
        json.WriteStartObject("limits");
        foreach (string name in system.Limits.Keys.Order(StringComparer.Ordinal))
        {
            json.WriteNumber(name, system.Limits[name]);
        }

        json.WriteEndObject();
        if (system.Dev is { } dev)
        {
            json.WriteStartObject("dev");
            json.WriteString("metric", dev.Metric);
            json.WriteNumber("score", dev.Score);
            json.WriteEndObject();
        }

        if (system.Untuned is { } untuned)
        {
            WriteWeights(json, "untuned", untuned);
        }

        json.WriteEndObject();
    }
}
