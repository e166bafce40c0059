namespace Cluster.Engine.Learning.Analysis.FeatureExtraction;

/// <summary>
/// The kinds of dependent that a word has, as a set, so that all of them together can be one value of a feature. Stored
/// analysers depend on the numbers.
/// </summary>
[Flags]
internal enum DependentKinds : uint
{
    None = 0,
    Nominal = 1,
    Adposition = 2,
    Determiner = 4,
    Auxiliary = 8,
    Verb = 16,
    Subordinator = 32,
    Coordinator = 64,
    Particle = 128,
    Punctuation = 256,
}
