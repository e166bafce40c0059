namespace Cluster.Engine.Systems.Common.Channel;

/// <summary>An entry at a leaf of the chart, read as some symbol of the grammar.</summary>
/// <param name="Entry">Its target words and their features.</param>
/// <param name="Label">What the leaf is called in a tree.</param>
/// <param name="LogProb">What reading it as that symbol adds to <see cref="ChannelFeatures.Grammar"/>.</param>
internal readonly record struct Leaf(Entry Entry, string Label, float LogProb = 0);
