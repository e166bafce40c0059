using Cluster.Engine;

namespace Cluster.Node.Cli;

/// <summary>
/// A call that is wrong whatever the files hold, such as one with options that exclude each other. It ends the program
/// with exit status 2 and a pointer to the command's help.
/// </summary>
internal sealed class UsageException(string message) : Exception(message)
{
    /// <summary>Runs one of the engine's checks of the call itself, and makes its refusal a wrong call.</summary>
    public static void ThrowIfRefused(Action check)
    {
        try
        {
            check();
        }
        catch (MtcException refusal)
        {
            throw new UsageException(refusal.Message);
        }
    }
}
