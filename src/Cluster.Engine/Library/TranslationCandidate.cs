using Cluster.Engine.Models;
using Cluster.Engine.Translating;

namespace Cluster.Engine.Library;

/// <summary>One translation of a line, with its score and what that is made of.</summary>
public sealed class TranslationCandidate
{
    internal TranslationCandidate(LineTranslation translation, SystemSettings system)
    {
        Text = translation.Text;
        Score = translation.Score;
        Alignment = [.. translation.Alignment.Select(link => new AlignedWordPair(link.Source, link.Target))];
        var features = new Dictionary<string, double>(system.Weights.Count);
        for (int index = 0; index < system.Weights.Count; index++)
        {
            features[system.Weights[index].Name] = translation.Feature(index);
        }

        Features = features.AsReadOnly();
    }

    /// <summary>The translation.</summary>
    public string Text { get; }

    /// <summary>
    /// The model's score, of which higher is better. It ranks the translations of one line, and is no measure of
    /// quality across lines. A line that a memory or a correction gave whole scores 0.
    /// </summary>
    public double Score { get; }

    /// <summary>Which words translate which, ordered by source word and then by target word.</summary>
    public IReadOnlyList<AlignedWordPair> Alignment { get; }

    /// <summary>
    /// The unweighted value of each feature, by the names of <see cref="SystemDescription.Weights"/>.
    /// </summary>
    public IReadOnlyDictionary<string, double> Features { get; }
}
