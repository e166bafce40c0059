namespace Cluster.Engine.Systems.Phrase;

/// <summary>The translation options of one source phrase, best first. The default value is an empty list.</summary>
/// <param name="First">The index of the first in <see cref="OptionStore.Options"/>.</param>
/// <param name="Count">How many there are.</param>
/// <param name="Estimate">What the best would add to a monotone translation. Future costs are sums of these.</param>
internal readonly record struct OptionList(int First, int Count, float Estimate);
