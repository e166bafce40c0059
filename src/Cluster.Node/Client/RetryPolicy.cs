using System.Diagnostics;
using Cluster.Engine;
using Cluster.Engine.Work;
using Cluster.Messages;
using Cluster.Node.Storage;

namespace Cluster.Node.Client;

/// <summary>A node's answer that it has too much to do, with how long it asks the client to wait.</summary>
internal sealed class NodeBusyException(string message, TimeSpan retryAfter) : Exception(message)
{
    public TimeSpan RetryAfter => retryAfter;
}

/// <summary>
/// Decides when a client repeats a request to a core node. A node that has answered once is waited for when it goes
/// away, because its jobs survive a restart. One that never answered is more likely a wrong URL, which is reported at
/// once. One that says it is busy is asked again after the time that it names.
/// </summary>
/// <param name="node">The node's URL, for messages.</param>
/// <param name="work">Where to tell the user about a wait.</param>
internal sealed class RetryPolicy(string node, WorkContext work)
{
    private static readonly TimeSpan LongestOutage = TimeSpan.FromSeconds(60);
    private static readonly TimeSpan LongestBusyTime = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan LongestSilentWait = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan PauseBetweenAttempts = TimeSpan.FromMilliseconds(250);

    private bool _nodeHasAnswered;
    private bool _userKnowsOfWait;

    /// <summary>Records that the node sent a response, with whatever status.</summary>
    public void NoteAnswer() => _nodeHasAnswered = true;

    /// <summary>
    /// Calls <paramref name="send"/> until it succeeds, or until the user must be told that it does not.
    /// </summary>
    public async Task<T> RunAsync<T>(Func<Task<T>> send)
    {
        Stopwatch? outage = null;
        Stopwatch? busy = null;
        while (true)
        {
            try
            {
                T result = await send();
                _userKnowsOfWait = false;
                return result;
            }
            catch (NodeBusyException e)
            {
                outage = null;
                busy ??= Stopwatch.StartNew();
                await WaitWhileBusyAsync(e, busy.Elapsed);
            }
            catch (HttpRequestException e)
                when (e.HttpRequestError == HttpRequestError.SecureConnectionError && !_nodeHasAnswered)
            {
                throw new MtcException(
                    $"Cannot trust {node}: {CauseOf(e)}. "
                        + "Give --ca the cluster's ca.crt, and check that the node serves https under this host name.",
                    e
                );
            }
            catch (Exception e) when (IsOutage(e) && !work.Cancellation.IsCancellationRequested)
            {
                outage ??= Stopwatch.StartNew();
                CheckOutage(e, outage.Elapsed);
            }

            await Task.Delay(PauseBetweenAttempts, work.Cancellation);
        }
    }

    /// <summary>A request that runs out of time is cancelled, so that counts too.</summary>
    private static bool IsOutage(Exception failure) =>
        failure
            is HttpRequestException
                or OperationCanceledException
                or RefusedException { Kind: RefusalKind.Unavailable };

    private static string CauseOf(Exception failure) =>
        failure is OperationCanceledException
            ? "it did not answer in time"
            : failure.GetBaseException().Message.TrimEnd('.');

    private async Task WaitWhileBusyAsync(NodeBusyException busy, TimeSpan waitedSoFar)
    {
        TimeSpan wholeWait = waitedSoFar + busy.RetryAfter;
        if (wholeWait > LongestBusyTime)
        {
            throw new MtcException($"The cluster at {node} stays busy. {busy.Message}", busy);
        }

        if (wholeWait > LongestSilentWait)
        {
            TellUserOnce($"Waiting up to ten minutes for the cluster at {node}, which is busy. {busy.Message}");
        }

        if (busy.RetryAfter > TimeSpan.Zero)
        {
            await Task.Delay(busy.RetryAfter, work.Cancellation);
        }
    }

    /// <summary>Throws unless the node is still worth waiting for.</summary>
    private void CheckOutage(Exception failure, TimeSpan duration)
    {
        if (!_nodeHasAnswered || duration > LongestOutage)
        {
            // A port that speaks TLS closes the connection when it gets plain HTTP.
            bool closedAtOnce =
                !_nodeHasAnswered
                && failure is HttpRequestException { HttpRequestError: HttpRequestError.ResponseEnded };
            string advice = closedAtOnce ? "whether its URL starts with https" : "that `mtc node` is running there";
            throw new MtcException(
                $"Cannot use the cluster at {node}: {CauseOf(failure)}. Check {advice}, then run the command again.",
                failure
            );
        }

        if (duration > LongestSilentWait)
        {
            TellUserOnce($"Waiting up to a minute for the cluster at {node}: {CauseOf(failure)}.");
        }
    }

    /// <summary>Several requests may be waiting, and one note serves them all until a request succeeds.</summary>
    private void TellUserOnce(string note)
    {
        bool alreadyKnows = Interlocked.Exchange(ref _userKnowsOfWait, true);
        if (!alreadyKnows)
        {
            work.Note(note);
        }
    }
}
