using Akka.Actor;
using Cluster.Messages;
using Cluster.Node.Storage;
using Google.Protobuf;

namespace Cluster.Node.Owners;

/// <summary>
/// The entity that owns one part of a model, such as a lexicon or a language model. It records whether the database
/// holds the part, and serves it to workers. An ordinary part is served whole, in chunks. A partition of a large model
/// is served in slices, by a <see cref="SliceServer"/> child.
/// </summary>
/// <remarks>
/// When it fails, it recovers from the journal like any <see cref="PersistentEntity"/>. Its child is stopped with it,
/// and workers ask again for whatever they were reading.
/// </remarks>
internal sealed class PartOwner : PersistentEntity
{
    /// <summary>The name of a part's bytes among the values of its owner.</summary>
    public const string DataName = "data";

    private readonly PartSource _source;
    private IActorRef? _sliceServer;

    /// <summary>How many chunks the database has of the part, or 0 if it does not hold the part.</summary>
    private int _chunks;

    /// <summary>The parameters are those of <see cref="PartSource"/>.</summary>
    public PartOwner(string id, ChunkStore store, string lentPath, string scratchFolder)
        : base(id)
    {
        _source = new PartSource(id, store, lentPath, scratchFolder);
        Command<GetPart>(_ => Sender.Tell(Describe()));
        Command<AdoptPart>(adopt => CarryOut(Adopt(adopt.Chunks), Describe));
        Command<DropPart>(_ => CarryOut(Drop(), Describe));
        Command<CutSlice>(ForwardToSliceServer);
        Command<ReadChunk>(OnReadChunk);
        AllowPurge(store, () => true);
    }

    /// <summary>Asks an owner about its part.</summary>
    /// <exception cref="RefusedException">The cluster does not hold the part.</exception>
    public static async Task<PartInfo> FindAsync(Entity owner, CancellationToken cancellation = default)
    {
        PartInfo info = await owner.AskAsync<PartInfo>(new GetPart(), cancellation);
        if (info.Chunks == 0)
        {
            throw new RefusedException(
                RefusalKind.NotFound,
                $"The cluster does not hold {owner.Id} of the model. Push the model again."
            );
        }

        return info;
    }

    /// <summary>Has the owner of a partition cut a slice, and reads it.</summary>
    public static async Task<byte[]> SliceAsync(Entity owner, byte[] request, CancellationToken cancellation)
    {
        var cutSlice = new CutSlice { Request = UnsafeByteOperations.UnsafeWrap(request) };
        SliceCut cut = await owner.AskAsync<SliceCut>(cutSlice, cancellation);
        byte[] slice = GC.AllocateUninitializedArray<byte>(cut.Bytes);
        try
        {
            await owner.CopyAsync(cut.Name, new MemoryStream(slice), cancellation);
            return slice;
        }
        catch (RefusedException e) when (e.Kind == RefusalKind.NotFound)
        {
            // "Not found" would fail the job, but this only calls for running the task again.
            throw new RefusedException(
                RefusalKind.Unavailable,
                $"The owner of {owner.Id} moved while a slice was being read."
            );
        }
    }

    /// <summary>
    /// A slice server that throws is always restarted. It holds only what can be made again: a mapped copy of the
    /// partition, and slices that workers will ask for anew. Stopping it would leave this owner forwarding to nobody,
    /// and the failure says nothing about the owner's own state, so it is not escalated.
    /// </summary>
    protected override SupervisorStrategy SupervisorStrategy() => new OneForOneStrategy(_ => Directive.Restart);

    /// <summary>Applies a <see cref="PartAdopted"/> or a <see cref="PartDropped"/>.</summary>
    protected override void Apply(IMessage change) => _chunks = change is PartAdopted adopted ? adopted.Chunks : 0;

    protected override IMessage Snapshot() => new PartInfo { Chunks = _chunks };

    protected override void Restore(IMessage snapshot) => _chunks = ((PartInfo)snapshot).Chunks;

    /// <summary>A lent part has no chunks, but it claims one, because none would mean that it is missing.</summary>
    private PartInfo Describe() =>
        _source.IsLent ? new PartInfo { Chunks = 1, LentPath = _source.LentPath } : new PartInfo { Chunks = _chunks };

    private Decision Adopt(int chunks) =>
        _chunks == chunks ? Decision.Nothing : Decision.Accept(new PartAdopted { Chunks = chunks });

    private Decision Drop() => _chunks == 0 ? Decision.Nothing : Decision.Accept(new PartDropped());

    private void OnReadChunk(ReadChunk read)
    {
        if (read.Name.StartsWith(SliceServer.NamePrefix, StringComparison.Ordinal))
        {
            ForwardToSliceServer(read);
        }
        else
        {
            AnswerLater(_source.Store.ReadAsync(_source.OwnerId, read.Name, read.Position));
        }
    }

    private void ForwardToSliceServer(IMessage message)
    {
        _sliceServer ??= Context.ActorOf(Props.Create<SliceServer>(_source));
        _sliceServer.Forward(message);
    }
}
