using System.Text.Json;
using System.Text.Json.Serialization;
using Cluster.Engine.Adaptation;
using Cluster.Engine.Text;
using Cluster.Engine.Training.Teaching;
using Cluster.Engine.Translating;

namespace Cluster.Node.Api;

// The JSON of /api/v1, which `--json` also prints. Fields may be added, and never renamed or removed.

internal sealed record MemberInfo(
    string Address,
    IReadOnlyList<string> Roles,
    string Status,
    long TasksDone,
    int Threads,
    long WordsDone
);

internal sealed record ClusterInfo(IReadOnlyList<MemberInfo> Members, long QueuedTasks);

/// <summary>If the cluster made this version, <paramref name="PushedVersion"/> is the one that it started from, and <paramref name="Taught"/> says whether it has learned since.</summary>
internal sealed record ModelInfo(
    string Name,
    string Version,
    string From,
    string To,
    IReadOnlyList<string> Systems,
    long Bytes,
    string? PushedVersion,
    bool Taught
);

/// <summary>The number of the change that was made or undone, the model's new version, and lines for the user.</summary>
internal sealed record LearnedInfo(int Change, string Version, IReadOnlyList<string> Report);

internal sealed record ExplainRequest(string Text, string? System = null, int Alternatives = 0);

/// <summary>One line's translation. Its words include the spaces after them, and each link is a source word's place and a target word's.</summary>
internal sealed record Explanation(
    string Translation,
    string System,
    IReadOnlyList<string> Alternatives,
    string[] SourceWords,
    string[] TargetWords,
    int[][] Links,
    StepInfo[] Steps
);

/// <summary>A step of a derivation, followed by those that are deeper inside it.</summary>
internal sealed record StepInfo(string Source, string Target, string Kind, int Depth);

internal sealed record PartStatus(bool Stored);

/// <summary>The same <paramref name="Key"/>, model version and settings name the same job. Without a key the job is a new one.</summary>
internal sealed record NewTranslation(string Model, string? Key = null, TranslationSettings? Settings = null);

internal sealed record ProgressInfo(string Stage, long Done, long Total, string Unit, IReadOnlyList<double> Scores);

/// <summary><paramref name="CopiedLines"/> count from 1, as in messages; <paramref name="ReadyLines"/> have their output.</summary>
internal sealed record JobInfo(
    string Id,
    string Kind,
    string Status,
    string? Error,
    string Model,
    string ModelVersion,
    DateTimeOffset Created,
    long Revision,
    ProgressInfo Progress,
    long InputLines,
    bool InputClosed,
    long ReadyLines,
    long TasksDone,
    int QueuedTasks,
    long CopiedCount,
    IReadOnlyList<long> CopiedLines
)
{
    public const string Running = "running";
    public const string Finished = "finished";
}

internal sealed record ErrorInfo(string Error);

internal sealed record HealthInfo(string Status);

[JsonSourceGenerationOptions(
    JsonSerializerDefaults.Web,
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    Converters = [typeof(FormatNames), typeof(BracketingNames)]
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
internal sealed partial class ApiJson : JsonSerializerContext;

internal sealed class FormatNames()
    : JsonStringEnumConverter<OutputFormat>(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false);

internal sealed class BracketingNames()
    : JsonStringEnumConverter<Bracketing>(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false);
