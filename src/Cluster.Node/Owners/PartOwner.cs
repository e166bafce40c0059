using Akka.Actor;
using Cluster.Messages;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Owners;

/// <summary>Owns one part of a model, such as a lexicon or a language model, and serves it to workers: whole, or in slices if it is a partition.</summary>
internal sealed class PartOwner : PersistentEntity
{
    /// <summary>The name of a part's bytes among the chunks of its owner.</summary>
    public const string DataName = "data";

    private int _chunks;
    private IActorRef? _slices;

    /// <param name="id">See <see cref="Entities.PartId"/>.</param>
    /// <param name="store">Where pushed parts are.</param>
    /// <param name="lentPath">If not empty, a file to point workers to instead, which only workers in this process can use.</param>
    /// <param name="scratchFolder">Where a partition is copied to be mapped.</param>
    public PartOwner(string id, ChunkStore store, string lentPath, string scratchFolder)
        : base(id)
    {
        PartInfo Info() =>
            lentPath.Length == 0 ? new() { Chunks = _chunks } : new() { Chunks = 1, LentPath = lentPath };
        IActorRef Slices() =>
            _slices ??= Context.ActorOf(Props.Create<SliceServer>(id, store, scratchFolder, lentPath));

        Command<GetPart>(_ => Sender.Tell(Info()));
        Command<AdoptPart>(adopt =>
            Carry(
                _chunks == adopt.Chunks ? Decision.Nothing : Decision.Accept(new PartAdopted { Chunks = adopt.Chunks }),
                Info
            )
        );
        Command<DropPart>(_ => Carry(_chunks == 0 ? Decision.Nothing : Decision.Accept(new PartDropped()), Info));
        AllowPurge(store, () => true);
        Command<CutSlice>(cut => Slices().Forward(cut));
        Command<ReadChunk>(
            read => read.Name.StartsWith(SliceServer.NamePrefix, StringComparison.Ordinal),
            read => Slices().Forward(read)
        );
        Command<ReadChunk>(read => AnswerLater(store.ReadAsync(id, read.Name, read.Position)));
    }

    /// <summary>Asks an owner about its part, which it must hold.</summary>
    public static async Task<PartInfo> FindAsync(Entity owner, CancellationToken cancellation = default)
    {
        PartInfo info = await owner.AskAsync<PartInfo>(new GetPart(), cancellation);
        return info.Chunks > 0
            ? info
            : throw new RefusedException(
                RefusalKind.NotFound,
                $"The cluster does not hold {owner.Id} of the model. Push the model again."
            );
    }

    /// <summary>Asks the owner of a partition for a slice.</summary>
    public static async Task<byte[]> SliceAsync(Entity owner, byte[] request, CancellationToken cancellation)
    {
        SliceCut cut = await owner.AskAsync<SliceCut>(
            new CutSlice { Request = UnsafeByteOperations.UnsafeWrap(request) },
            cancellation
        );
        byte[] slice = GC.AllocateUninitializedArray<byte>(cut.Bytes);
        try
        {
            await owner.CopyAsync(cut.Name, new MemoryStream(slice), cancellation);
            return slice;
        }
        catch (RefusedException e) when (e.Kind == RefusalKind.NotFound)
        {
            throw new RefusedException(
                RefusalKind.Unavailable,
                $"The owner of {owner.Id} moved while a slice was being read."
            );
        }
    }

    protected override void Apply(IMessage change) => _chunks = change is PartAdopted adopted ? adopted.Chunks : 0;

    protected override IMessage Snapshot() => new PartInfo { Chunks = _chunks };

    protected override void Restore(IMessage snapshot) => _chunks = ((PartInfo)snapshot).Chunks;
}
