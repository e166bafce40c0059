using Cluster.Engine.Work;

namespace Cluster.Engine.Library;

/// <summary>How far one stage of long work has come.</summary>
public sealed class ProgressReport
{
    internal ProgressReport(WorkProgress progress)
    {
        Stage = progress.Stage;
        Done = progress.Done;
        Total = progress.Total > 0 ? progress.Total : null;
        Unit = progress.Unit;
    }

    /// <summary>What is being done, such as "Aligning words". It is for display, and may change in a release.</summary>
    public string Stage { get; }

    /// <summary>The units of this stage that are finished.</summary>
    public long Done { get; }

    /// <summary>The units of this stage in all, or null if that is not known.</summary>
    public long? Total { get; }

    /// <summary>What is counted, in the plural, such as "lines".</summary>
    public string Unit { get; }
}
