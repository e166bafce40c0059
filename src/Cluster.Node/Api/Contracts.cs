using Cluster.Engine.Translating;

namespace Cluster.Node.Api;

// The small records of the JSON of /api/v1, which `--json` also prints. Fields may be added, and never renamed or
// removed. ApiJson says how they are written.

/// <summary>One node of a cluster. A node that is no worker has no tasks, threads or words.</summary>
internal sealed record MemberInfo(
    string Address,
    IReadOnlyList<string> Roles,
    string Status,
    long TasksDone,
    int Threads,
    long WordsDone
);

/// <summary>A cluster's nodes, and the number of its tasks that wait or run.</summary>
internal sealed record ClusterInfo(IReadOnlyList<MemberInfo> Members, long QueuedTasks);

/// <summary>
/// A model name and the version that it stands for. If the cluster made this version by tuning or learning,
/// <paramref name="PushedVersion"/> is the one that it started from, and <paramref name="Taught"/> says whether it has
/// learned since.
/// </summary>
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

/// <summary>
/// The number of the change that was made or undone, the model's new version, and lines for the user.
/// </summary>
internal sealed record LearnedInfo(int Change, string Version, IReadOnlyList<string> Report);

/// <summary>A short text to translate and explain. Without a system, the model's best is used.</summary>
internal sealed record ExplainRequest(string Text, string? System = null, int Alternatives = 0);

/// <summary>
/// One line's translation. Its words include the spaces after them, and each link is a source word's place and a target
/// word's.
/// </summary>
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

/// <summary>Whether the cluster holds a model part.</summary>
internal sealed record PartStatus(bool Stored);

/// <summary>
/// A request for a translation job. The same <paramref name="Key"/>, model version and settings name the same job.
/// Without a key the job is a new one.
/// </summary>
internal sealed record NewTranslation(string Model, string? Key = null, TranslationSettings? Settings = null);

/// <summary>How far a job is in its current stage. A tuning job also has the dev score of each round.</summary>
internal sealed record ProgressInfo(string Stage, long Done, long Total, string Unit, IReadOnlyList<double> Scores);

/// <summary>The body of every response that is not a success.</summary>
internal sealed record ErrorInfo(string Error);

/// <summary>The answer to a probe that succeeds.</summary>
internal sealed record HealthInfo(string Status);
