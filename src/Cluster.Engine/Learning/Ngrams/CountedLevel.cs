using Cluster.Engine.Models.LanguageModels;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Learning.Ngrams;

/// <summary>The n-grams of one length that a text has, with what estimation needs to know about each.</summary>
/// <param name="Ngrams">The n-grams, sorted by context and then by word. Estimation fills in their weights.</param>
/// <param name="Counts">How often each occurs.</param>
/// <param name="Suffix">
/// Each n-gram without its first word, as an index into the level below. Unigrams have none.
/// </param>
internal sealed record CountedLevel(NgramLevel Ngrams, Block<int> Counts, Block<int> Suffix);
