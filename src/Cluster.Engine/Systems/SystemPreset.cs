namespace Cluster.Engine.Systems;

/// <summary>A name for a choice of systems, which spares a user from knowing them.</summary>
/// <param name="Name">What the user writes.</param>
/// <param name="Description">A sentence for the help, which starts with the name.</param>
internal sealed record SystemPreset(string Name, string Description)
{
    /// <summary>The default preset, which adds no system.</summary>
    public const string Fast = "fast";
}
