namespace Cluster.Engine.Systems.Common;

/// <summary>Source tokens and the tokens of their translation.</summary>
internal sealed record TokenPair(string[] Source, string[] Target);
