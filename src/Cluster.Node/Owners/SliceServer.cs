using Akka.Actor;
using Cluster.Engine;
using Cluster.Engine.Models.Partitions;
using Cluster.Engine.PartFiles;
using Cluster.Messages;
using Cluster.Node.Storage;

namespace Cluster.Node.Owners;

/// <summary>
/// The child through which the <see cref="PartOwner"/> of a partition serves slices. A slice is what one batch of
/// sentences can use of the partition. The server maps a private copy of the partition, cuts slices from it on the
/// thread pool, and holds each in memory until a worker has read it. The copy goes when the owner moves to another node
/// or has been left alone for a while.
/// </summary>
/// <remarks>
/// A failure to load or to cut is sent to the worker as a refusal. If the actor itself throws, its owner restarts it
/// with no partition and no slices, and workers run their tasks again. It has no children.
/// </remarks>
internal sealed class SliceServer : ReceiveActor, IWithTimers
{
    /// <summary>How the name of a slice starts, by which the owner knows that a read is for this child.</summary>
    public const string NamePrefix = "slice-";

    private static readonly TimeSpan UnreadSliceLife = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan IdlePartitionLife = TimeSpan.FromMinutes(10);

    // Shorter than a worker waits for an answer, so that slow loading does not pile up repeated requests.
    private static readonly TimeSpan LoadingTimeout = TimeSpan.FromSeconds(4);

    private readonly PartSource _source;
    private readonly Dictionary<string, HeldSlice> _slices = [];
    private Task<Partition>? _partition;

    /// <summary>Completes, and never fails, when every cut that has been started has ended.</summary>
    private Task _allCuts = Task.CompletedTask;

    public SliceServer(PartSource source)
    {
        _source = source;
        Receive<CutSlice>(StartCutting);
        Receive<CutEnded>(cut => Hold(cut.Chunks));
        Receive<CutFailed>(cut => Sender.Tell(cut.Refusal));
        Receive<ReadChunk>(Read);
        Receive<SliceExpired>(expired => Drop(expired.Name));
        Receive<ReceiveTimeout>(_ => ClosePartition());
        SetReceiveTimeout(IdlePartitionLife);
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PostStop() => ClosePartition();

    private static async Task<Partition> LoadAsync(PartSource source, IActorRef owner)
    {
        if (source.IsLent)
        {
            return new Partition(source.LentPath);
        }

        // The file is deleted when this method closes it. Its bytes last as long as the partition maps them.
        ScratchFiles.DeleteAbandoned(source.ScratchFolder);
        await using FileStream copy = ScratchFiles.CreateNamed(source.ScratchFolder);
        await CopyFromStoreAsync(source, copy);
        if (Entities.PartId(Checksum.OfFile(copy.Name)) != source.OwnerId)
        {
            await owner.Ask(new DropPart(), LoadingTimeout);
            throw new RefusedException(
                RefusalKind.Invalid,
                $"The cluster's copy of {source.OwnerId} is damaged. Push the model again."
            );
        }

        return new Partition(copy.Name);
    }

    private static async Task CopyFromStoreAsync(PartSource source, FileStream copy)
    {
        for (int position = 0; ; position++)
        {
            Chunk chunk = await source.Store.ReadAsync(source.OwnerId, PartOwner.DataName, position);
            chunk.Data.WriteTo(copy);
            if (chunk.Last)
            {
                return;
            }
        }
    }

    private static async Task<List<Chunk>> CutAsync(Task<Partition> loading, CutSlice cut)
    {
        if (!loading.IsCompleted)
        {
            await Task.WhenAny(loading, Task.Delay(LoadingTimeout));
        }

        if (!loading.IsCompleted)
        {
            throw new RefusedException(RefusalKind.Unavailable, "A partition of the model is still loading.");
        }

        Partition partition = await loading;
        var slice = new ChunkWriter();
        try
        {
            await Task.Run(() => partition.Cut(cut.Request.Span, slice));
            return slice.Finish();
        }
        catch (MtcException e)
        {
            throw new RefusedException(RefusalKind.Invalid, e.Message);
        }
    }

    private void StartCutting(CutSlice cut)
    {
        if (_partition is null || _partition.IsFaulted)
        {
            IActorRef owner = Context.Parent;
            _partition = Task.Run(() => LoadAsync(_source, owner));
        }

        Task<List<Chunk>> cutting = CutAsync(_partition, cut);
        _allCuts = Task.WhenAll(_allCuts, cutting).ContinueWith(_ => { }, TaskScheduler.Default);

        // The worker stays the sender, so the handlers of these messages can answer it.
        cutting.PipeTo(
            Self,
            Sender,
            success: chunks => new CutEnded(chunks),
            failure: e => new CutFailed(RefusedException.ToReply(e))
        );
    }

    private void Hold(List<Chunk> chunks)
    {
        string name = $"{NamePrefix}{Guid.NewGuid():N}";
        _slices.Add(name, new HeldSlice(chunks, ReadPositions: []));
        Timers.StartSingleTimer(name, new SliceExpired(name), UnreadSliceLife);
        Sender.Tell(new SliceCut { Name = name, Bytes = chunks.Sum(chunk => chunk.Data.Length) });
    }

    private void Read(ReadChunk read)
    {
        if (!_slices.TryGetValue(read.Name, out HeldSlice? slice) || !slice.Has(read.Position))
        {
            Sender.Tell(new Refusal { Kind = RefusalKind.NotFound, Message = "The slice is no longer here." });
            return;
        }

        Sender.Tell(slice.Chunks[read.Position]);
        slice.ReadPositions.Add(read.Position);
        if (slice.ReadPositions.Count == slice.Chunks.Count)
        {
            Drop(read.Name);
        }
    }

    private void Drop(string sliceName)
    {
        _slices.Remove(sliceName);
        Timers.Cancel(sliceName);
    }

    /// <summary>Unmaps the partition as soon as no thread is reading it.</summary>
    private void ClosePartition()
    {
        if (_partition is not { } loading)
        {
            return;
        }

        _partition = null;
        Task loadedAndUnused = Task.WhenAll(loading, _allCuts);
        loadedAndUnused.ContinueWith(
            _ => loading.Result.Dispose(),
            CancellationToken.None,
            TaskContinuationOptions.OnlyOnRanToCompletion,
            TaskScheduler.Default
        );
    }

    private sealed record HeldSlice(List<Chunk> Chunks, HashSet<int> ReadPositions)
    {
        public bool Has(int position) => position >= 0 && position < Chunks.Count;
    }

    private sealed record CutEnded(List<Chunk> Chunks);

    private sealed record CutFailed(Refusal Refusal);

    private sealed record SliceExpired(string Name);
}
