namespace Cluster.Engine.Text;

/// <summary>
/// A run of tokens, or of characters, that is to be translated as a unit. It ends before <paramref name="End"/>.
/// </summary>
internal readonly record struct Bracket(int Start, int End)
{
    public int Length => End - Start;

    /// <summary>
    /// The brackets that divide a sentence, each after the ones inside it. Those around one token or the whole sentence
    /// are dropped, because these are units anyway.
    /// </summary>
    public static Bracket[] InnermostFirst(IEnumerable<Bracket> brackets, int tokens) =>
        [
            .. brackets
                .Where(bracket => bracket.Length > 1 && bracket.Length < tokens)
                .Distinct()
                .OrderBy(bracket => bracket.Length)
                .ThenBy(bracket => bracket.Start),
        ];
}
