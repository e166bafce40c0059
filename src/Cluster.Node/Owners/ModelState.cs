using Cluster.Engine.Models;
using Cluster.Engine.PartFiles;
using Cluster.Messages;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Owners;

/// <summary>
/// The state and the rules of a model's name, which stands for one version or for none. A push replaces any version.
/// A version that a job made replaces only the one that the job started from, so no change is lost unnoticed.
/// </summary>
/// <param name="Name">What users call the model.</param>
/// <param name="Current">The version that the name stands for. Its manifest is empty if there is none.</param>
internal sealed record ModelState(string Name, ModelVersion Current)
{
    public bool Exists => !Current.Manifest.IsEmpty;

    /// <summary>The same as <see cref="ModelManifest.Version"/>, without parsing the manifest.</summary>
    public static string VersionOf(ByteString manifest) => Checksum.Of(manifest.Span);

    public Decision MustExist() =>
        Exists
            ? Decision.Nothing
            : Decision.Refuse(
                RefusalKind.NotFound,
                $"The cluster has no model '{Name}'. See `mtc model list`, or add one with `mtc model push`."
            );

    public Decision Publish(ModelVersion version) =>
        version.Origin is null ? PublishPushed(version) : PublishMadeByJob(version);

    public Decision Remove() => Exists ? Decision.Accept(new ModelRemoved()) : Decision.Nothing;

    /// <summary>Applies a <see cref="ModelPublished"/> or a <see cref="ModelRemoved"/>.</summary>
    public ModelState Apply(IMessage change)
    {
        ModelVersion next = change is ModelPublished published ? published.Version : new ModelVersion();
        return this with { Current = next };
    }

    /// <summary>Pushing the current manifest again changes nothing, so the record of its origin is kept.</summary>
    private Decision PublishPushed(ModelVersion pushed) =>
        pushed.Manifest == Current.Manifest
            ? Decision.Nothing
            : Decision.Accept(new ModelPublished { Version = pushed });

    private Decision PublishMadeByJob(ModelVersion made)
    {
        bool isRepeat = made.Origin.Equals(Current.Origin);
        if (isRepeat)
        {
            return Decision.Nothing;
        }

        if (made.Origin.BaseVersion != VersionOf(Current.Manifest))
        {
            return Decision.Refuse(
                RefusalKind.Conflict,
                $"The model '{Name}' was changed or removed while the job ran, so it was left as it is. "
                    + "Run the command again."
            );
        }

        bool currentWasPushed = Current.Origin is null;
        var version = new ModelVersion(made)
        {
            PushedVersion = currentWasPushed ? made.Origin.BaseVersion : Current.PushedVersion,
            Taught = Current.Taught || made.Taught,
        };
        return Decision.Accept(new ModelPublished { Version = version });
    }
}
