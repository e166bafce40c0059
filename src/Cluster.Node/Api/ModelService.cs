using Cluster.Engine.Adaptation;
using Cluster.Engine.Models;
using Cluster.Messages;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Api;

/// <summary>
/// Lists, publishes and removes model names. Each name has an owner, an entity that knows the version for which the
/// name stands. A version is a manifest, whose parts <see cref="PartService"/> stores.
/// </summary>
internal sealed class ModelService(Entities entities, PartService parts)
{
    /// <summary>The version that the name stands for now. An unknown name is refused.</summary>
    public Task<ModelVersion> GetAsync(string name) => entities.Model(name).AskAsync<ModelVersion>(new GetModel());

    public async Task<byte[]> GetManifestAsync(string name)
    {
        ModelVersion version = await GetAsync(name);
        return version.Manifest.ToByteArray();
    }

    public async Task<ModelInfo[]> ListAsync()
    {
        List<ModelInfo> models = [];
        foreach (string name in await ListNamesEverPushedAsync())
        {
            // Only its owner knows whether a name was removed since.
            if (await FindAsync(name) is { } version)
            {
                models.Add(Describe(name, version));
            }
        }

        return [.. models];
    }

    public async Task<ModelInfo> PublishAsync(string name, byte[] manifest)
    {
        Entity owner = entities.Model(name);
        ModelManifest model = ModelManifest.Parse(manifest, ModelManifest.FileName);
        var version = new ModelVersion { Manifest = ByteString.CopyFrom(model.ToBytes()) };
        if (version.Manifest.Length > Limits.ManifestBytes)
        {
            throw new RefusedException(
                RefusalKind.TooLarge,
                $"{ModelManifest.FileName} may have {Limits.ManifestBytes >> 10} KiB at most."
            );
        }

        await CheckRoomForAsync(name);
        await parts.RequireAllAsync(model);
        await CheckKeepsChangesAsync(name, model);
        await entities.Catalog.AskAsync<Ack>(new ListModelName { Name = name });
        ModelVersion published = await owner.AskAsync<ModelVersion>(new PublishModel { Version = version });
        return Describe(name, published);
    }

    public async Task RemoveAsync(string name)
    {
        // The owner acknowledges every removal, so an unknown name is refused by asking for it first.
        await GetAsync(name);
        await entities.Model(name).AskAsync<ModelVersion>(new RemoveModel());
    }

    private static ModelInfo Describe(string name, ModelVersion version)
    {
        ModelManifest model = ModelManifest.Parse(version.Manifest.Memory, name);
        bool madeByCluster = version.Origin is not null;
        return new ModelInfo(
            name,
            model.Version,
            model.From,
            model.To,
            Systems: [.. model.Systems.Select(system => system.Name)],
            Bytes: model.Parts.Sum(part => part.Bytes),
            PushedVersion: madeByCluster ? version.PushedVersion : null,
            version.Taught
        );
    }

    private async Task<IList<string>> ListNamesEverPushedAsync()
    {
        CatalogPage catalog = await entities.Catalog.AskAsync<CatalogPage>(new GetCatalog());
        return catalog.ModelNames;
    }

    private async Task<ModelVersion?> FindAsync(string name)
    {
        try
        {
            return await GetAsync(name);
        }
        catch (RefusedException e) when (e.Kind == RefusalKind.NotFound)
        {
            return null;
        }
    }

    /// <summary>Refuses a new name when the cluster has as many as it may.</summary>
    private async Task CheckRoomForAsync(string name)
    {
        IList<string> everPushed = await ListNamesEverPushedAsync();
        if (everPushed.Count < Limits.ModelNames || everPushed.Contains(name))
        {
            return;
        }

        ModelInfo[] inUse = await ListAsync();
        if (inUse.Length >= Limits.ModelNames)
        {
            throw new RefusedException(
                RefusalKind.Conflict,
                $"A cluster holds {Limits.ModelNames} model names at most. Remove one with `mtc model remove`."
            );
        }
    }

    /// <summary>
    /// Refuses a push that would drop what the model has learned here, since no folder may have a copy.
    /// </summary>
    private async Task CheckKeepsChangesAsync(string name, ModelManifest pushed)
    {
        if (await FindAsync(name) is not { Taught: true } current)
        {
            return;
        }

        ChangeLog learned = await parts.ReadChangeLogAsync(ModelManifest.Parse(current.Manifest.Memory, name));
        ChangeLog kept = await parts.ReadChangeLogAsync(pushed);
        int lost = learned.Changes.Count(change => !kept.Changes.Any(change.HasSameContent));
        if (lost > 0)
        {
            throw new RefusedException(
                RefusalKind.Conflict,
                $"The cluster's '{name}' has learned {Change.Counted(lost, "change")} that this model lacks. "
                    + "Fetch them with `mtc model pull` and train in that folder, "
                    + "or give them up with `mtc model remove`."
            );
        }
    }
}
