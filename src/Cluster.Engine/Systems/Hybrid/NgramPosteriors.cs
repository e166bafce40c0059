namespace Cluster.Engine.Systems.Hybrid;

/// <summary>
/// How sure one system is of each n-gram: the share of its n-best list that has the n-gram, where the entries are
/// weighted by a softmax of their scores.
/// </summary>
internal sealed class NgramPosteriors
{
    // A list's scores are about a tenth of log probabilities, so the softmax sharpens them.
    private const float Sharpness = 5;

    private readonly Dictionary<ulong, float> _posteriors = [];

    public NgramPosteriors(Candidate[] list)
    {
        float total = list.Sum(Weight);
        foreach (Candidate candidate in list)
        {
            float share = Weight(candidate) / total;
            foreach (ulong ngram in candidate.Ngrams)
            {
                _posteriors[ngram] = _posteriors.GetValueOrDefault(ngram) + share;
            }
        }
    }

    /// <summary>How many of a candidate's n-grams this system is expected to have.</summary>
    public float AgreementWith(Candidate candidate) =>
        candidate.Ngrams.Sum(ngram => _posteriors.GetValueOrDefault(ngram));

    private static float Weight(Candidate candidate) => MathF.Exp(Sharpness * candidate.Margin);
}
