using Cluster.Engine.Models;
using Cluster.Engine.PartFiles;
using Cluster.Messages;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Owners;

/// <summary>The rules of a model's name: it stands for one version, or for none.</summary>
internal sealed record ModelState(string Name, ModelVersion Current)
{
    public bool Exists => !Current.Manifest.IsEmpty;

    /// <summary>The same as <see cref="ModelManifest.Version"/>, without parsing.</summary>
    public static string VersionOf(ByteString manifest) => Checksum.Of(manifest.Span);

    public Decision Decide(GetModel _) =>
        Exists
            ? Decision.Nothing
            : Decision.Refuse(
                RefusalKind.NotFound,
                $"The cluster has no model '{Name}'. See `mtc model list`, or add one with `mtc model push`."
            );

    public Decision Decide(PublishModel publish) =>
        publish.Version switch
        {
            { Origin: null } pushed when pushed.Manifest == Current.Manifest => Decision.Nothing,
            { Origin: { } repeated } when repeated.Equals(Current.Origin) => Decision.Nothing,
            { Origin: { } origin } when origin.BaseVersion != VersionOf(Current.Manifest) => Decision.Refuse(
                RefusalKind.Conflict,
                $"The model '{Name}' was changed or removed while the job ran, so it was left as it is. Run the command again."
            ),
            { Origin: { } origin } made => Decision.Accept(
                new ModelPublished
                {
                    Version = new ModelVersion(made)
                    {
                        PushedVersion = Current.Origin is null ? origin.BaseVersion : Current.PushedVersion,
                        Taught = Current.Taught || made.Taught,
                    },
                }
            ),
            var version => Decision.Accept(new ModelPublished { Version = version }),
        };

    public Decision Decide(RemoveModel _) => Exists ? Decision.Accept(new ModelRemoved()) : Decision.Nothing;

    public ModelState Apply(IMessage change) =>
        this with
        {
            Current = change is ModelPublished published ? published.Version : new ModelVersion(),
        };
}
