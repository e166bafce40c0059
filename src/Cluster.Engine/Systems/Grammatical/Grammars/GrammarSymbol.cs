namespace Cluster.Engine.Systems.Grammatical.Grammars;

/// <summary>A symbol of a <see cref="Grammar"/>: a category such as NP, a part-of-speech tag, or a terminal.</summary>
/// <param name="Name">Its name. That of a terminal is its text in double quotes.</param>
/// <param name="Words">The ids of a terminal's target words. Other symbols have none.</param>
internal sealed record GrammarSymbol(string Name, int[] Words)
{
    public bool IsTerminal => Words.Length > 0;
}
