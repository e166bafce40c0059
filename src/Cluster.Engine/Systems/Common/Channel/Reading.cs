namespace Cluster.Engine.Systems.Common.Channel;

/// <summary>
/// A symbol of a target grammar that derives the words of an <see cref="Entry"/>, and the natural log probability of
/// its best way to do so.
/// </summary>
internal readonly record struct Reading(int Symbol, float LogProb);
