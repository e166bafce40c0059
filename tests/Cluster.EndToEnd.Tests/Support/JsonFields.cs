using System.Text.Json;

namespace Cluster.EndToEnd.Tests.Support;

/// <summary>Reads a field of a JSON object in one call. Each throws if it is missing or has another type.</summary>
internal static class JsonFields
{
    public static string? Text(this JsonElement json, string field) => json.GetProperty(field).GetString();

    public static int Whole(this JsonElement json, string field) => json.GetProperty(field).GetInt32();

    public static double Number(this JsonElement json, string field) => json.GetProperty(field).GetDouble();

    public static bool Flag(this JsonElement json, string field) => json.GetProperty(field).GetBoolean();

    public static JsonElement[] Items(this JsonElement json, string field) =>
        [.. json.GetProperty(field).EnumerateArray()];
}
