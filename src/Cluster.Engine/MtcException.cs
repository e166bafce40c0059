namespace Cluster.Engine;

/// <summary>A failure that the user can mend. The message names the place, the cause and the remedy.</summary>
public sealed class MtcException : Exception
{
    internal MtcException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }

    /// <summary>An error at a line of a file, counted from 1.</summary>
    internal static MtcException At(string file, long line, string problem) => new($"{file}, line {line}: {problem}");
}
