using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Models.LanguageModels;

/// <summary>The two arrays that an <see cref="NgramTrie"/> reads, laid out as it describes.</summary>
internal sealed record NgramTrieCells(Block<uint> Unigrams, Block<uint> Nodes);
