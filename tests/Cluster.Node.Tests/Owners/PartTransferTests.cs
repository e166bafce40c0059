using Cluster.Engine;
using Cluster.Engine.Models;
using Cluster.Engine.PartFiles;
using Cluster.Engine.Work;
using Cluster.Node.Client;
using Cluster.Node.Owners;
using Cluster.Node.Storage;
using Cluster.Node.Workers;

namespace Cluster.Node.Tests.Owners;

public sealed class PartTransferTests : EntityKit
{
    [Theory]
    [InlineData(0)]
    [InlineData(Limits.ChunkBytes)]
    [InlineData((40 * Limits.ChunkBytes) + 1)]
    public async Task APartReachesAWorkerAfterItsOwnerRestarts(int length)
    {
        (ModelPart part, byte[] bytes) = await PushAsync(length);
        await CrashEntitiesAsync();
        Assert.Equal(Checksum.Of(bytes), Checksum.Of(await File.ReadAllBytesAsync(await FetchAsync(part))));
        Assert.Equal([part.Hash], Directory.GetFiles(Folder["cache"]).Select(Path.GetFileName));
    }

    [Fact]
    public async Task ADamagedCacheIsFetchedAgain()
    {
        (ModelPart part, byte[] bytes) = await PushAsync(100);
        await File.WriteAllBytesAsync(await FetchAsync(part), new byte[100]);
        Assert.Equal(bytes, await File.ReadAllBytesAsync(await FetchAsync(part)));
    }

    [Fact]
    public async Task ADamagedDatabaseIsNoticedAndMendedByTheNextPush()
    {
        (ModelPart part, byte[] bytes) = await PushAsync(100);
        await Store.WriteAsync(Entities.PartId(part.Hash), PartOwner.DataName, new byte[100]);
        Assert.Contains(
            "lexicon.bin is damaged",
            (await Assert.ThrowsAsync<MtcException>(() => FetchAsync(part))).Message,
            StringComparison.Ordinal
        );

        await PushAsync(100);
        Assert.Equal(bytes, await File.ReadAllBytesAsync(await FetchAsync(part)));
    }

    [Fact]
    public async Task AWrongUploadChangesNothing()
    {
        (ModelPart part, byte[] bytes) = await PushAsync(100);
        await Assert.ThrowsAsync<MtcException>(() =>
            Api.PutPartAsync(part.Hash, () => new MemoryStream(new byte[100]))
        );
        await Assert.ThrowsAsync<RefusedException>(() =>
            Api.PublishModelAsync("m", (Manifest with { Parts = [part with { Hash = new string('0', 32) }] }).ToBytes())
        );

        await ModelTransfer.PullAsync(Api, "m", Folder["pulled"], new WorkContext());
        Assert.Equal(bytes, await File.ReadAllBytesAsync(Folder["pulled/lexicon.bin"]));
        Assert.Empty(Directory.GetFiles(Folder["uploads"]));
    }

    [Fact]
    public async Task PullNeverReplacesOtherFiles()
    {
        await PushAsync(100);
        await Assert.ThrowsAsync<MtcException>(() => ModelTransfer.PullAsync(Api, "m", Folder.Root, new WorkContext()));
        Assert.False(File.Exists(Folder[ModelManifest.FileName]));
    }

    private Task<string> FetchAsync(ModelPart part) =>
        new PartCache(Folder["cache"], Entities).FetchAsync(part, CancellationToken.None);

    private async Task<(ModelPart, byte[])> PushAsync(int length)
    {
        byte[] bytes = [.. Enumerable.Range(0, length).Select(index => (byte)(index % 251))];
        Directory.CreateDirectory(Folder["model"]);
        await File.WriteAllBytesAsync(Folder["model/lexicon.bin"], bytes);
        var part = ModelPart.Describe(Folder["model/lexicon.bin"]);
        (Manifest with { Parts = [part] }).Write(Folder["model"]);
        await ModelTransfer.PushAsync(Api, Folder["model"], "m", new WorkContext());
        return (part, bytes);
    }
}
