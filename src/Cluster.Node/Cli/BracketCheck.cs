using Cluster.Engine;
using Cluster.Engine.Text;

namespace Cluster.Node.Cli;

/// <summary>
/// Reports mistakes in given brackets as their lines are read. It is here, and not where lines are translated, because
/// only the client knows the file. Such a line is translated without brackets, so the failure waits for the end.
/// </summary>
internal sealed class BracketCheck
{
    private const int MostNamed = 20;

    private readonly LineReader _input;
    private long _mistakes;

    public BracketCheck(LineReader input, Bracketing brackets, Action<string> note)
    {
        _input = input;
        input.OnLine =
            brackets != Bracketing.Given
                ? null
                : line =>
                {
                    if (BracketedLine.Parse(line, unspaced: false).Mistake is { } mistake && ++_mistakes <= MostNamed)
                    {
                        note($"{input.Name}, line {input.LineNumber}: {mistake}");
                    }
                };
    }

    public void ThrowIfAnyWereWrong()
    {
        if (_mistakes > 0)
        {
            throw new MtcException(
                $"Every line of {_input.Name} was translated, but {_mistakes} with a mistake in {(_mistakes == 1 ? "its" : "their")} brackets as if {(_mistakes == 1 ? "it" : "they")} had none."
            );
        }
    }
}
