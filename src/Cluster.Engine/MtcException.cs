using System.Runtime.ExceptionServices;

namespace Cluster.Engine;

/// <summary>A failure that the user can mend. The message names the place, the cause and the remedy.</summary>
public sealed class MtcException : Exception
{
    private readonly Func<Audience, string> _wording;

    internal MtcException(string message, Exception? cause = null)
        : this(_ => message, cause) { }

    /// <summary>
    /// A failure whose remedy names an option or a command. <see cref="Exception.Message"/> has the command line's
    /// wording, and the library throws <see cref="For"/> in its place.
    /// </summary>
    internal MtcException(Func<Audience, string> wording, Exception? cause = null)
        : base(wording(Audience.CommandLine), cause)
    {
        _wording = wording;
    }

    /// <summary>An error at a line of a file, counted from 1.</summary>
    internal static MtcException At(string file, long line, string problem) => At(file, line, _ => problem);

    /// <summary>An error at a line of a file, whose remedy names an option or a command.</summary>
    internal static MtcException At(string file, long line, Func<Audience, string> problem) =>
        new(audience => $"{file}, line {line}: {problem(audience)}");

    /// <summary>The message as one kind of reader should see it.</summary>
    internal string MessageFor(Audience audience) => _wording(audience);

    /// <summary>The same failure with the same stack trace, worded for one kind of reader, as is its cause.</summary>
    internal MtcException For(Audience audience)
    {
        Exception? cause = InnerException is MtcException inner ? inner.For(audience) : InnerException;
        var reworded = new MtcException(MessageFor(audience), cause);
        if (StackTrace is not null)
        {
            ExceptionDispatchInfo.SetRemoteStackTrace(reworded, StackTrace);
        }

        return reworded;
    }
}
