namespace Cluster.Engine.Text;

/// <summary>Where the brackets that divide a search come from.</summary>
internal enum Bracketing
{
    None,
    Auto,
    Given,
}

/// <summary>A run of tokens, or of characters, that is to be translated as a unit.</summary>
internal readonly record struct Bracket(int Start, int End)
{
    public int Length => End - Start;

    /// <summary>Those that divide a sentence, each after the ones inside it. One token and the whole sentence are units anyway.</summary>
    public static Bracket[] InnermostFirst(IEnumerable<Bracket> brackets, int tokens) =>
        [
            .. brackets
                .Where(bracket => bracket.Length > 1 && bracket.Length < tokens)
                .Distinct()
                .OrderBy(bracket => (bracket.Length, bracket.Start)),
        ];
}
