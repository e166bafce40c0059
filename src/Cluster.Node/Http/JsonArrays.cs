using System.Text.Json.Nodes;

namespace Cluster.Node.Http;

/// <summary>Makes JSON arrays from sequences, for answers that are built by hand.</summary>
internal static class JsonArrays
{
    public static JsonArray Of(IEnumerable<JsonNode?> items) => [.. items];

    public static JsonArray Of(IEnumerable<string> texts) => Of(texts.Select(text => (JsonNode)text));
}
