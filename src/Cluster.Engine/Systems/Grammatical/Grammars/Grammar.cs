using Cluster.Engine.Search.Charts;

namespace Cluster.Engine.Systems.Grammatical.Grammars;

/// <summary>A probabilistic context-free grammar of the target language, as a model stores it.</summary>
/// <param name="Symbols">The symbols, each of which is known elsewhere by its index here.</param>
/// <param name="Productions">The rules.</param>
/// <param name="TagMap">
/// For each tag of the source tagger, the symbols that an unknown word with that tag may have.
/// </param>
/// <param name="OpenTags">The symbols that a word may have when nothing else is known about it.</param>
internal sealed record Grammar(
    GrammarSymbol[] Symbols,
    Production[] Productions,
    IReadOnlyDictionary<string, int[]> TagMap,
    int[] OpenTags
)
{
    /// <summary>The start symbol is the first.</summary>
    public const int Start = ChartGrammar.Start;

    /// <summary>The same rules, with probabilities in proportion to a positive count for each.</summary>
    public Grammar WithProbabilities(double[] counts)
    {
        double[] totalOfHead = new double[Symbols.Length];
        for (int i = 0; i < counts.Length; i++)
        {
            totalOfHead[Productions[i].Head] += counts[i];
        }

        var estimated = new Production[Productions.Length];
        for (int i = 0; i < estimated.Length; i++)
        {
            double probability = counts[i] / totalOfHead[Productions[i].Head];
            estimated[i] = Productions[i] with { LogProb = (float)Math.Log(probability) };
        }

        return this with
        {
            Productions = estimated,
        };
    }
}
