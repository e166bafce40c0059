namespace Cluster.Engine.Models.Lexicons;

/// <summary>Which translations of a source phrase a table stores: the best few by a weighted sum.</summary>
/// <param name="Limit">How many are stored. Search chooses again among them, by the weights that it is given.</param>
/// <param name="ScoreWeights">The weight of each of a pair's scores.</param>
/// <param name="LanguageModelWeight">The weight of the log10 probability of the target words.</param>
/// <param name="WordWeight">What each target word adds.</param>
internal sealed record PhrasePruning(int Limit, float[] ScoreWeights, float LanguageModelWeight, float WordWeight);
