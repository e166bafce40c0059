using Cluster.Engine.Adaptation;
using Cluster.Engine.Search;
using Cluster.Engine.Systems.Patterns.Notation;
using Cluster.Engine.Text;

namespace Cluster.Engine.Systems.Patterns.Integration;

/// <summary>A translation of a corrected sentence's source, and whether it is the corrected target.</summary>
internal readonly record struct Trial(Derivation Translation, bool IsRight);

/// <summary>
/// Tries new patterns out on corrected sentences. It adds them to an open system, translates, and takes them back if
/// they did not help. The system's written patterns change as it goes, so nothing else may be using that system.
/// </summary>
internal sealed class PatternTrials(PatternSystem system, float[] weights)
{
    // A learned pattern's advantage is minus its weight. With this much, it wins wherever it applies.
    private const float OverwhelmingAdvantage = 200;

    // How far ahead of the wrong translation each pattern should put the right one.
    private const float Margin = 0.2f;

    // A pattern that only just beat copying an unknown word would be too costly to compete in any other sentence.
    private const float HighestWeight = 2;

    private const int WeightDecimals = 2;

    private readonly PatternSearcher _searcher = new(system);
    private readonly SearchRequest _request = new(weights, null, 1);
    private readonly Dictionary<string, Pattern> _keptByRules = [];

    /// <summary>The patterns that have been added for good.</summary>
    public IEnumerable<Pattern> Kept => _keptByRules.Values;

    /// <summary>Whether a pair's source has all the words of some pattern that has been kept.</summary>
    public bool MayAffect(CorrectedPair pair)
    {
        return Kept.Any(pattern => pattern.Source.Elements.All(CanMatch));

        bool CanMatch(Element element) =>
            !element.IsWord || pair.Source.Any(token => WordForms.Same(token, element.Text));
    }

    /// <summary>Translates a pair's source with the patterns as they are.</summary>
    public Trial Translate(CorrectedPair pair)
    {
        Derivation best = _searcher.Search(pair.Source, _request).Derivations[0];
        return new Trial(best, HasWords(best, pair.Target));
    }

    /// <summary>The best derivation of a pair's target from its source, or null if the patterns allow none.</summary>
    public ForcedDerivation? Force(CorrectedPair pair) => _searcher.Force(pair.Source, pair.Target, _request.Weights);

    /// <summary>Adds a pattern without a trial.</summary>
    public void Keep(Pattern pattern)
    {
        _keptByRules[PatternWriter.WriteRules(pattern)] = pattern;
        system.Written.Add(pattern);
    }

    /// <summary>Adds patterns with a weight, and takes them back unless the pair then comes out right.</summary>
    public Trial TryWithWeight(CorrectedPair pair, List<Pattern> patterns, float weight)
    {
        List<Pattern> replaced = RemoveAll(patterns);
        List<Pattern> weighted = patterns.ConvertAll(pattern => pattern with { Weight = weight });
        AddAll(weighted);
        Trial trial = Translate(pair);
        if (trial.IsRight)
        {
            foreach (Pattern pattern in weighted)
            {
                _keptByRules[PatternWriter.WriteRules(pattern)] = pattern;
            }
        }
        else
        {
            RemoveAll(weighted);
            AddAll(replaced);
        }

        return trial;
    }

    /// <summary>
    /// Keeps learned patterns with about the least advantage that puts a pair right, so that they disturb other
    /// sentences as little as they can. If no advantage does, none is kept, and the trial shows what they gave instead.
    /// </summary>
    /// <param name="pair">The corrected sentence.</param>
    /// <param name="patterns">The patterns that should mend it together.</param>
    /// <param name="wrongScore">The score of the wrong translation that they must beat.</param>
    public Trial TryWithLeastAdvantage(CorrectedPair pair, List<Pattern> patterns, float wrongScore)
    {
        Trial overwhelming = TryWithWeight(pair, patterns, -OverwhelmingAdvantage);
        if (!overwhelming.IsRight)
        {
            return overwhelming;
        }

        // With this advantage the right translation would just tie with the wrong one.
        float surplusPerPattern = (overwhelming.Translation.Score - wrongScore) / patterns.Count;
        float advantageToTie = Math.Max(-HighestWeight - Margin, OverwhelmingAdvantage - surplusPerPattern);

        // A third translation that uses only some of the patterns could still win, so the margin may have to grow.
        // Each failure puts the overwhelming weights back, and they stay if nothing less will do.
        for (float margin = Margin; advantageToTie + margin < OverwhelmingAdvantage; margin *= 2)
        {
            float weight = -MathF.Round(advantageToTie + margin, WeightDecimals);
            Trial modest = TryWithWeight(pair, patterns, weight);
            if (modest.IsRight)
            {
                return modest;
            }
        }

        return overwhelming;
    }

    /// <summary>Takes back a kept pattern, named by its rules, if the pair comes out right without it.</summary>
    public void DropIfNeedless(CorrectedPair pair, string rules)
    {
        Pattern pattern = _keptByRules[rules];
        system.Written.Remove(pattern);
        if (Translate(pair).IsRight)
        {
            _keptByRules.Remove(rules);
        }
        else
        {
            system.Written.Add(pattern);
        }
    }

    private static bool HasWords(Derivation translation, string[] words) =>
        translation.Tokens.Length == words.Length && translation.Tokens.Zip(words, IsSpeltAs).All(isSame => isSame);

    private static bool IsSpeltAs(TargetToken token, string word) =>
        Spacing.WithoutMarks(token.Text).Equals(Spacing.WithoutMarks(word), StringComparison.OrdinalIgnoreCase);

    private void AddAll(List<Pattern> patterns)
    {
        foreach (Pattern pattern in patterns)
        {
            system.Written.Add(pattern);
        }
    }

    /// <summary>Removes the system's patterns that have the same rules as these, and returns them.</summary>
    private List<Pattern> RemoveAll(List<Pattern> patterns)
    {
        List<Pattern> removed = [];
        foreach (Pattern pattern in patterns)
        {
            if (system.Written.Remove(pattern) is { } same)
            {
                removed.Add(same);
            }
        }

        return removed;
    }
}
