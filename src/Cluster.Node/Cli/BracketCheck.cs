using Cluster.Engine;
using Cluster.Engine.Text;

namespace Cluster.Node.Cli;

/// <summary>
/// For <c>--brackets given</c>, reports the lines whose brackets do not match, as they are read. The check is made here
/// and not where lines are translated, because that may be on another machine, which does not know the file's name.
/// Such a line is translated without its brackets, so the command fails only once every line has been answered.
/// </summary>
internal sealed class BracketCheck
{
    private const int MostReported = 20;

    private readonly LineReader _input;
    private readonly Action<string> _note;
    private long _mistakes;

    /// <summary>Starts to watch the lines of <paramref name="input"/>, if their brackets are given.</summary>
    public BracketCheck(LineReader input, Bracketing brackets, Action<string> note)
    {
        _input = input;
        _note = note;
        if (brackets == Bracketing.Given)
        {
            input.OnLine = CheckLine;
        }
    }

    public void ThrowIfAnyWereWrong()
    {
        if (_mistakes == 0)
        {
            return;
        }

        string how = _mistakes == 1 ? "in its brackets as if it had none" : "in their brackets as if they had none";
        throw new MtcException($"Every line of {_input.Name} was translated, but {_mistakes} with a mistake {how}.");
    }

    private void CheckLine(string line)
    {
        if (BracketedLine.Parse(line, unspaced: false).Mistake is not { } mistake)
        {
            return;
        }

        _mistakes++;
        if (_mistakes <= MostReported)
        {
            _note($"{_input.Name}, line {_input.LineNumber}: {mistake}");
        }
    }
}
