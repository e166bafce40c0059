using Cluster.Engine;
using Cluster.Engine.Models;
using Cluster.Engine.PartFiles;
using Cluster.Messages;
using Cluster.Node.Owners;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Api;

/// <summary>
/// Turns clients' calls into messages to entities, on any core node. It keeps no state. Large data goes straight
/// to and from the database, and the entity that it belongs to hears only that it is there. This file has the
/// status and models, and the others have jobs and learned changes.
/// </summary>
internal sealed partial class Gateway(
    Entities entities,
    ChunkStore store,
    string scratchFolder,
    Func<Task<MemberInfo[]>> members
) : IClusterApi
{
    public async Task<ClusterInfo> GetStatusAsync() => new(await members(), (await CatalogAsync()).QueuedTasks);

    public async Task<(long QueuedTasks, int RunningJobs)> GetLoadAsync()
    {
        CatalogPage catalog = await CatalogAsync();
        return (catalog.QueuedTasks, catalog.Jobs.Count(job => job.Phase == JobPhase.Running));
    }

    public async Task<ModelInfo[]> ListModelsAsync()
    {
        var models = new List<ModelInfo>();
        foreach (string name in (await CatalogAsync()).ModelNames)
        {
            // The catalog lists every name that was ever pushed, and only the owner knows whether it still is.
            if (await FindModelAsync(name) is { } model)
            {
                models.Add(Describe(name, model));
            }
        }

        return [.. models];
    }

    public async Task<byte[]> GetManifestAsync(string name) => (await ModelAsync(name)).Manifest.ToByteArray();

    public async Task<ModelInfo> PublishModelAsync(string name, byte[] manifest)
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

        if (
            (await CatalogAsync()).ModelNames is { Count: >= Limits.ModelNames } names
            && !names.Contains(name)
            && (await ListModelsAsync()).Length >= Limits.ModelNames
        )
        {
            throw new RefusedException(
                RefusalKind.Conflict,
                $"A cluster holds {Limits.ModelNames} model names at most. Remove one with `mtc model remove`."
            );
        }

        await store.Uses.NoteAsync(model.Parts.Select(part => part.Hash));
        await Task.WhenAll(model.Parts.Select(part => PartOwner.FindAsync(entities.Part(part.Hash))));
        await ProtectChangesAsync(name, model);
        await entities.Catalog.AskAsync<Ack>(new ListModelName { Name = name });
        return Describe(name, await owner.AskAsync<ModelVersion>(new PublishModel { Version = version }));
    }

    public async Task RemoveModelAsync(string name)
    {
        await ModelAsync(name);
        await entities.Model(name).AskAsync<ModelVersion>(new RemoveModel());
    }

    public async Task<PartStatus> GetPartStatusAsync(string hash)
    {
        // A push that hears that the part is stored will not send it, so it must not expire now.
        Entity owner = entities.Part(hash);
        await store.Uses.NoteAsync(hash);
        return new((await owner.AskAsync<PartInfo>(new GetPart())).Chunks > 0);
    }

    public async Task PutPartAsync(string hash, Func<Stream> open)
    {
        Entity owner = entities.Part(hash);
        Scratch.Sweep(scratchFolder);

        // Checked before it is stored, so that a bad upload can never overwrite a good part.
        await using FileStream upload = Scratch.Named(scratchFolder);
        await using (Stream source = open())
        {
            // A request's own CopyTo would write a few kilobytes at a time.
            byte[] buffer = new byte[Limits.ChunkBytes];
            for (
                int read;
                (read = await source.ReadAtLeastAsync(buffer, buffer.Length, throwOnEndOfStream: false)) > 0;

            )
            {
                upload.Write(buffer, 0, read);
            }
        }

        if (Checksum.OfFile(upload.Name) != hash)
        {
            throw new MtcException(
                $"The bytes that arrived for the part {hash} have another hash. Check the model, and push it again."
            );
        }

        upload.Position = 0;
        await owner.AskAsync<PartInfo>(
            new AdoptPart { Chunks = await store.WriteAsync(owner.Id, PartOwner.DataName, upload) }
        );
    }

    public async Task CopyPartAsync(string hash, Stream destination)
    {
        await PartOwner.FindAsync(entities.Part(hash));
        await entities.Part(hash).CopyAsync(PartOwner.DataName, destination, CancellationToken.None);
    }

    private static ModelInfo Describe(string name, ModelVersion version)
    {
        ModelManifest model = ModelManifest.Parse(version.Manifest.Memory, name);
        return new ModelInfo(
            name,
            model.Version,
            model.From,
            model.To,
            [.. model.Systems.Select(system => system.Name)],
            model.Parts.Sum(part => part.Bytes),
            version.Origin is null ? null : version.PushedVersion,
            version.Taught
        );
    }

    /// <summary>Every worker asks every running job for tasks. Jobs that start at the same moment may pass the limit by a few.</summary>
    private async Task AdmitAsync(string job)
    {
        string[] running =
        [
            .. (await CatalogAsync())
                .Jobs.Where(listed => listed.Phase == JobPhase.Running)
                .Select(listed => listed.Id),
        ];
        if (running.Length >= Limits.RunningJobs && !running.Contains(job))
        {
            throw new RefusedException(
                RefusalKind.Busy,
                $"The cluster runs {Limits.RunningJobs} jobs at once. Wait for one to end, or cancel one."
            );
        }
    }

    private async Task<ModelVersion?> FindModelAsync(string name)
    {
        try
        {
            return await ModelAsync(name);
        }
        catch (RefusedException e) when (e.Kind == RefusalKind.NotFound)
        {
            return null;
        }
    }

    private Task<CatalogPage> CatalogAsync() => entities.Catalog.AskAsync<CatalogPage>(new GetCatalog());

    private Task<ModelVersion> ModelAsync(string name) => entities.Model(name).AskAsync<ModelVersion>(new GetModel());
}
