namespace Cluster.Engine.Systems.Grammatical.Grammars;

/// <summary>A symbol of a <see cref="Grammar"/>: a category such as NP, a part-of-speech tag, or a terminal.</summary>
/// <param name="Name">
/// Its name. That of a terminal is its text in double quotes, whether or not the grammar file quoted it.
/// </param>
/// <param name="Words">
/// The ids of the target tokens that a terminal's text splits into, of which there is at least one. Other symbols have
/// none.
/// </param>
internal sealed record GrammarSymbol(string Name, int[] Words)
{
    public bool IsTerminal => Words.Length > 0;
}
