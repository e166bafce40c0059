namespace Cluster.Engine.Systems.Patterns.Integration;

/// <summary>What it took to get a corrected sentence translated rightly, from the least change to the most.</summary>
internal enum IntegrationOutcome
{
    /// <summary>The patterns gave the right translation as they were.</summary>
    AlreadyRight,

    /// <summary>The right translation could be derived but lost, and more specific patterns make it win.</summary>
    Lexicalised,

    /// <summary>It needed new patterns for parts of the sentence.</summary>
    NewIdioms,

    /// <summary>Nothing smaller helped, so the whole pair is kept.</summary>
    StoredWhole,
}
