using Akka.Actor;
using Akka.Cluster.Sharding;
using Cluster.Engine.PartFiles;
using Cluster.Messages;
using Google.Protobuf;

namespace Cluster.Node.Storage;

/// <summary>
/// Names and reaches the persistent entities, wherever they run. An entity's id is also its key in the journal and
/// among the chunks, so the forms here never change.
/// </summary>
internal sealed class Entities(IActorRef owners, IActorRef jobs)
{
    public const string CatalogId = "catalog";
    public const string JobPrefix = "job-";
    public const string ModelPrefix = "model-";
    public const string PartPrefix = "part-";

    public Entity Catalog => new(jobs, CatalogId);

    public static bool IsModelName(string name) =>
        name.Length is > 0 and <= Limits.ModelNameLength
        && char.IsAsciiLetterOrDigit(name[0])
        && name.All(c => char.IsAsciiLetterOrDigit(c) || c is '.' or '-' or '_');

    public static string CheckModelName(string name) =>
        IsModelName(name)
            ? name
            : throw new RefusedException(
                RefusalKind.Invalid,
                $"'{name}' cannot name a pushed model. Use up to {Limits.ModelNameLength} ASCII letters, digits, dots, hyphens and underscores, starting with a letter or digit."
            );

    public static string CheckJobId(string id) =>
        Checksum.IsValid(id)
            ? id
            : throw new RefusedException(RefusalKind.NotFound, $"There is no job '{id}'. See `mtc job list`.");

    /// <summary>Parts go by content, so versions of a model share the owners of the parts that they share.</summary>
    public static string PartId(string hash) =>
        Checksum.IsValid(hash)
            ? $"{PartPrefix}{hash}-0"
            : throw new RefusedException(
                RefusalKind.Invalid,
                "A part is named by the 32 hex digits of its hash in model.json."
            );

    /// <summary>Jobs and parts are deleted when they are no longer used.</summary>
    public static bool Expires(string id) =>
        id.StartsWith(JobPrefix, StringComparison.Ordinal) || id.StartsWith(PartPrefix, StringComparison.Ordinal);

    /// <summary>The hash in the id of a job or a part. The partitions of a part have the same.</summary>
    public static string HashOf(string id) => id.Split('-')[1];

    public Entity ById(string id) => new(id.StartsWith(JobPrefix, StringComparison.Ordinal) ? jobs : owners, id);

    public Entity Job(string id) => new(jobs, JobPrefix + CheckJobId(id));

    public Entity Model(string name) => new(owners, ModelPrefix + CheckModelName(name));

    public Entity Part(string hash) => new(owners, PartId(hash));
}

/// <summary>One sharded entity.</summary>
internal readonly record struct Entity(IActorRef Region, string Id)
{
    private const int Attempts = 6;

    public void Tell(IMessage message, IActorRef sender) => Region.Tell(new ShardingEnvelope(Id, message), sender);

    /// <summary>
    /// Asks until there is an answer, for about as long as the cluster needs to replace a lost node. Messages are lost
    /// when an entity moves, and every command is safe to repeat. A refusal is thrown as <see cref="RefusedException"/>.
    /// </summary>
    public async Task<T> AskAsync<T>(IMessage message, CancellationToken cancellation = default)
    {
        var refusal = new Refusal
        {
            Kind = RefusalKind.Unavailable,
            Message =
                "The cluster did not answer in time. Check its core nodes and their database, then run the command again.",
        };
        for (int attempt = 0; attempt < Attempts && refusal.Kind == RefusalKind.Unavailable; attempt++)
        {
            try
            {
                object reply = await Region.Ask<object>(
                    new ShardingEnvelope(Id, message),
                    TimeSpan.FromSeconds(5),
                    cancellation
                );
                if (reply is T answer)
                {
                    return answer;
                }

                refusal = (Refusal)reply;
                await Task.Delay(refusal.Kind == RefusalKind.Unavailable ? 500 : 0, cancellation);
            }
            catch (AskTimeoutException)
            {
                // Asked again.
            }
        }

        throw new RefusedException(refusal.Kind, refusal.Message);
    }
}
