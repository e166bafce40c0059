using System.Text.RegularExpressions;

namespace Cluster.Engine.Systems.Patterns.Notation;

/// <summary>
/// Reads lists of features, such as <c>+FIN-3SG</c>. Each feature gets the next free bit when it is first named, so
/// all the patterns that are used together must share one instance.
/// </summary>
internal sealed partial class FeatureBits
{
    private const int MostFeatures = 64;

    private readonly Dictionary<string, ulong> _bitByName = [];

    /// <exception cref="FormatException">The list is malformed, or names one feature too many.</exception>
    public FeatureSpec Read(string text)
    {
        Match list = FeatureList().Match(text);
        if (!list.Success)
        {
            throw new FormatException($"'{text}' is no list of features. Write them as in +FIN-3SG.");
        }

        ulong plus = 0;
        ulong minus = 0;
        foreach (Capture feature in list.Groups["feature"].Captures)
        {
            ulong bit = BitOf(feature.Value[1..]);
            if (feature.Value[0] == '+')
            {
                plus |= bit;
            }
            else
            {
                minus |= bit;
            }
        }

        if ((plus & minus) != 0)
        {
            throw new FormatException($"'{text}' both sets and clears a feature. Keep one of the two.");
        }

        return new FeatureSpec(plus, minus);
    }

    private ulong BitOf(string name)
    {
        if (_bitByName.TryGetValue(name, out ulong bit))
        {
            return bit;
        }

        if (_bitByName.Count == MostFeatures)
        {
            throw new FormatException(
                $"{name} is one feature more than the {MostFeatures} that patterns may have. Use fewer."
            );
        }

        bit = 1UL << _bitByName.Count;
        _bitByName[name] = bit;
        return bit;
    }

    [GeneratedRegex(@"^(?<feature>[+-][A-Za-z0-9_]+)+$")]
    private static partial Regex FeatureList();
}
