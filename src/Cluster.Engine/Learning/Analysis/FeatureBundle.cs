namespace Cluster.Engine.Learning.Analysis;

/// <summary>
/// A <em>bundle</em> is all the morphological features of a word, written as CoNLL-U does: <c>Case=Dat|Number=Plur</c>,
/// or <c>_</c> (<see cref="Word.None"/>) if it has none.
/// </summary>
internal static class FeatureBundle
{
    public const char Separator = '|';

    /// <summary>What stands between a feature's name and its value.</summary>
    public const char ValueMark = '=';

    /// <summary>A bundle's features. The empty bundle gives the one item <c>_</c>, which is no feature.</summary>
    public static string[] Split(string bundle) => bundle.Split(Separator);

    /// <summary>A feature without its value: <c>Case</c> for <c>Case=Dat</c>.</summary>
    public static string NameOf(string feature) => feature.Split(ValueMark)[0];

    /// <summary>The bundle of these features, in alphabetical order.</summary>
    public static string Join(IReadOnlyCollection<string> features) =>
        features.Count == 0 ? Word.None : string.Join(Separator, features.Order(StringComparer.OrdinalIgnoreCase));
}
