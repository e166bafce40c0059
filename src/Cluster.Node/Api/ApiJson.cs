using System.Text.Json;
using System.Text.Json.Serialization;
using Cluster.Engine.Adaptation;
using Cluster.Engine.Text;
using Cluster.Engine.Training.Teaching;
using Cluster.Engine.Translating;

namespace Cluster.Node.Api;

/// <summary>
/// How the API's records are read and written as JSON: names are in snake case, and a missing or null field is an error
/// unless its record allows it. The compiler generates the code, so a client starts without reflection.
/// </summary>
[JsonSourceGenerationOptions(
    JsonSerializerDefaults.Web,
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    Converters = [typeof(SnakeCaseEnum<OutputFormat>), typeof(SnakeCaseEnum<Bracketing>)]
)]
[JsonSerializable(typeof(ClusterInfo))]
[JsonSerializable(typeof(ModelInfo[]))]
[JsonSerializable(typeof(PartStatus))]
[JsonSerializable(typeof(Change[]))]
[JsonSerializable(typeof(LearnRequest))]
[JsonSerializable(typeof(LearnedInfo))]
[JsonSerializable(typeof(NewTranslation))]
[JsonSerializable(typeof(JobInfo[]))]
[JsonSerializable(typeof(ErrorInfo))]
[JsonSerializable(typeof(HealthInfo))]
internal sealed partial class ApiJson : JsonSerializerContext
{
    /// <summary>Gives the same rules to options that were made elsewhere, such as the HTTP server's.</summary>
    public static void ApplyTo(JsonSerializerOptions options)
    {
        options.PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower;
        options.RespectNullableAnnotations = true;
        options.RespectRequiredConstructorParameters = true;
        options.Converters.Add(new SnakeCaseEnum<OutputFormat>());
        options.Converters.Add(new SnakeCaseEnum<Bracketing>());
        options.TypeInfoResolverChain.Insert(0, Default);
    }
}

/// <summary>Writes an enum's values by their names in snake case, and refuses numbers.</summary>
internal sealed class SnakeCaseEnum<TEnum>()
    : JsonStringEnumConverter<TEnum>(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false)
    where TEnum : struct, Enum;
