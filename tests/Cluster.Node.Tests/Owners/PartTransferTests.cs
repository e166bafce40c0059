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
        byte[] bytes = MakeBytes(length);
        ModelPart part = await PushAsync(bytes);
        await CrashEntitiesAsync();
        Assert.Equal(Checksum.Of(bytes), Checksum.Of(await FetchBytesAsync(part)));
        Assert.Equal([part.Hash], Directory.GetFiles(Folder["cache"]).Select(Path.GetFileName));
    }

    [Fact]
    public async Task ADamagedCacheIsFetchedAgain()
    {
        byte[] bytes = MakeBytes(100);
        ModelPart part = await PushAsync(bytes);
        await File.WriteAllBytesAsync(await FetchAsync(part), new byte[100]);
        Assert.Equal(bytes, await FetchBytesAsync(part));
    }

    [Fact]
    public async Task ADamagedDatabaseIsNoticedAndMendedByTheNextPush()
    {
        byte[] bytes = MakeBytes(100);
        ModelPart part = await PushAsync(bytes);
        await Store.WriteAsync(Entities.PartId(part.Hash), PartOwner.DataName, new byte[100]);
        MtcException error = await Assert.ThrowsAsync<MtcException>(() => FetchAsync(part));
        Assert.Contains("lexicon.bin is damaged", error.Message, StringComparison.Ordinal);

        await PushAsync(bytes);
        Assert.Equal(bytes, await FetchBytesAsync(part));
    }

    [Fact]
    public async Task AWrongUploadChangesNothing()
    {
        byte[] bytes = MakeBytes(100);
        ModelPart part = await PushAsync(bytes);
        await Assert.ThrowsAsync<MtcException>(() =>
            Api.PutPartAsync(part.Hash, () => new MemoryStream(new byte[100]))
        );
        ModelManifest lackingAPart = Manifest with { Parts = [part with { Hash = new string('0', 32) }] };
        await Assert.ThrowsAsync<RefusedException>(() => Api.PublishModelAsync("m", lackingAPart.ToBytes()));

        await ModelTransfer.PullAsync(Api, "m", Folder["pulled"], new WorkContext());
        Assert.Equal(bytes, await File.ReadAllBytesAsync(Folder["pulled/lexicon.bin"]));
        Assert.Empty(Directory.GetFiles(Folder["uploads"]));
    }

    [Fact]
    public async Task PullNeverReplacesOtherFiles()
    {
        await PushAsync(MakeBytes(100));
        await Assert.ThrowsAsync<MtcException>(() => ModelTransfer.PullAsync(Api, "m", Folder.Root, new WorkContext()));
        Assert.False(File.Exists(Folder[ModelManifest.FileName]));
    }

    /// <summary>The period is prime, so chunks that were swapped would not look alike.</summary>
    private static byte[] MakeBytes(int length) =>
        [.. Enumerable.Range(0, length).Select(index => (byte)(index % 251))];

    private async Task<byte[]> FetchBytesAsync(ModelPart part) => await File.ReadAllBytesAsync(await FetchAsync(part));

    private Task<string> FetchAsync(ModelPart part) =>
        new PartCache(Folder["cache"], Entities).FetchAsync(part, CancellationToken.None);

    /// <summary>Pushes the model "m", whose one part has these bytes.</summary>
    private async Task<ModelPart> PushAsync(byte[] bytes)
    {
        Directory.CreateDirectory(Folder["model"]);
        await File.WriteAllBytesAsync(Folder["model/lexicon.bin"], bytes);
        var part = ModelPart.Describe(Folder["model/lexicon.bin"]);
        ModelManifest manifest = Manifest with { Parts = [part] };
        manifest.Write(Folder["model"]);
        await ModelTransfer.PushAsync(Api, Folder["model"], "m", new WorkContext());
        return part;
    }
}
