namespace Cluster.Engine.Search.Charts;

/// <summary>
/// A rule of a <see cref="ChartGrammar"/> that gives one span of the source another symbol. It may also insert a
/// terminal: target words that have no source.
/// </summary>
/// <param name="Head">The symbol that it makes of the one under which the grammar lists it.</param>
/// <param name="Completion">An index into <see cref="ChartGrammar.Completions"/>.</param>
/// <param name="LogProb">That completion's log probability, repeated here to spare the parser a look-up.</param>
/// <param name="Inserted">The symbol of the inserted terminal, or <see cref="NoTerminal"/>.</param>
/// <param name="InsertsBefore">Whether the terminal goes before the span's translation, and not after it.</param>
internal readonly record struct UnaryRule(
    int Head,
    int Completion,
    float LogProb,
    int Inserted = UnaryRule.NoTerminal,
    bool InsertsBefore = false
)
{
    public const int NoTerminal = -1;

    public bool Inserts => Inserted != NoTerminal;
}
