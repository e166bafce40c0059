using Akka.Actor;
using Cluster.Engine.PartFiles;
using Cluster.Messages;

namespace Cluster.Node.Storage;

/// <summary>
/// Names the cluster's entities, and gives the address of each. An id is <c>catalog</c>, <c>job-HASH</c>,
/// <c>model-NAME</c> or <c>part-HASH-0</c>. It is also the entity's key in the journal and in the
/// <see cref="ChunkStore"/>, so these forms never change. Names that come from clients are checked here.
/// </summary>
/// <param name="owners">The shard region of models and parts.</param>
/// <param name="jobs">The shard region of jobs and the catalog.</param>
internal sealed class Entities(IActorRef owners, IActorRef jobs)
{
    public const string CatalogId = "catalog";
    public const string JobPrefix = "job-";
    public const string ModelPrefix = "model-";
    public const string PartPrefix = "part-";

    public Entity Catalog => new(jobs, CatalogId);

    /// <summary>A name that passes is safe in a URL, and can never be mistaken for a path with folders.</summary>
    public static bool IsModelName(string name) =>
        name.Length is > 0 and <= Limits.ModelNameLength
        && char.IsAsciiLetterOrDigit(name[0])
        && name.All(character => char.IsAsciiLetterOrDigit(character) || character is '.' or '-' or '_');

    /// <summary>Returns the name if a model may have it, and otherwise refuses.</summary>
    public static string CheckModelName(string name)
    {
        if (!IsModelName(name))
        {
            throw new RefusedException(
                RefusalKind.Invalid,
                $"'{name}' cannot name a pushed model. Use up to {Limits.ModelNameLength} ASCII letters, digits, "
                    + "dots, hyphens and underscores, starting with a letter or digit."
            );
        }

        return name;
    }

    /// <summary>Returns the id if a job could have it, and otherwise refuses.</summary>
    public static string CheckJobId(string id)
    {
        if (!Checksum.IsValid(id))
        {
            throw new RefusedException(RefusalKind.NotFound, $"There is no job '{id}'. See `mtc job list`.");
        }

        return id;
    }

    /// <summary>
    /// The id of a part's owner. A part is known by its content, so versions of a model that share a part share its
    /// owner. The last field is meant for a partition's number, but is always 0: each partition has its own hash.
    /// </summary>
    public static string PartId(string hash)
    {
        if (!Checksum.IsValid(hash))
        {
            throw new RefusedException(
                RefusalKind.Invalid,
                "A part is named by the 32 hex digits of its hash in model.json."
            );
        }

        return $"{PartPrefix}{hash}-0";
    }

    /// <summary>Whether the entity is deleted when it is no longer used, as jobs and parts are.</summary>
    public static bool Expires(string id) => IsJob(id) || id.StartsWith(PartPrefix, StringComparison.Ordinal);

    /// <summary>The hash in the id of a job or a part.</summary>
    public static string HashOf(string id) => id.Split('-')[1];

    /// <summary>The job, model or part with this whole id.</summary>
    public Entity ById(string id) => new(IsJob(id) ? jobs : owners, id);

    /// <summary>The coordinator of a job, by the id that users see, which has no prefix.</summary>
    public Entity Job(string id) => new(jobs, JobPrefix + CheckJobId(id));

    public Entity Model(string name) => new(owners, ModelPrefix + CheckModelName(name));

    public Entity Part(string hash) => new(owners, PartId(hash));

    private static bool IsJob(string id) => id.StartsWith(JobPrefix, StringComparison.Ordinal);
}
