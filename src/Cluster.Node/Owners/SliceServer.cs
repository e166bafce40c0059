using Akka.Actor;
using Cluster.Engine;
using Cluster.Engine.Models.Partitions;
using Cluster.Engine.PartFiles;
using Cluster.Messages;
using Cluster.Node.Storage;

namespace Cluster.Node.Owners;

/// <summary>
/// The child through which the owner of a partition cuts slices for workers. It maps a private copy of the partition,
/// which goes when the owner moves to another node or is left alone, and it holds each slice until it has been read.
/// </summary>
internal sealed class SliceServer : ReceiveActor, IWithTimers
{
    public const string NamePrefix = "slice-";

    private static readonly TimeSpan UnreadSliceLife = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan IdleLife = TimeSpan.FromMinutes(10);

    // Shorter than a worker waits for an answer, so that slow loading does not pile up repeated requests.
    private static readonly TimeSpan LoadingPatience = TimeSpan.FromSeconds(4);

    private readonly Dictionary<string, (List<Chunk> Chunks, HashSet<int> Read)> _slices = [];
    private Task<Partition>? _partition;
    private Task _cutting = Task.CompletedTask;

    public SliceServer(string id, ChunkStore store, string folder, string lentPath)
    {
        Receive<CutSlice>(cut =>
        {
            IActorRef owner = Context.Parent;
            _partition = _partition is null or { IsFaulted: true }
                ? Task.Run(() => LoadAsync(owner, id, store, folder, lentPath))
                : _partition;
            Task<ChunkWriter> slice = CutAsync(_partition, cut);
            _cutting = Task.WhenAll(_cutting, slice).ContinueWith(_ => { }, TaskScheduler.Default);
            slice.PipeTo(Self, Sender, failure: RefusedException.ToReply);
        });
        Receive<Refusal>(refusal => Sender.Tell(refusal));
        Receive<ChunkWriter>(Offer);
        Receive<ReadChunk>(Read);
        Receive<string>(name =>
        {
            _slices.Remove(name);
        });
        Receive<ReceiveTimeout>(_ => Close());
        SetReceiveTimeout(IdleLife);
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PostStop() => Close();

    private static async Task<Partition> LoadAsync(
        IActorRef owner,
        string id,
        ChunkStore store,
        string folder,
        string lentPath
    )
    {
        if (lentPath.Length > 0)
        {
            return new Partition(lentPath);
        }

        Scratch.Sweep(folder);
        await using FileStream copy = Scratch.Named(folder);
        for (int position = 0; await store.ReadAsync(id, PartOwner.DataName, position) is { } chunk; position++)
        {
            chunk.Data.WriteTo(copy);
            if (chunk.Last)
            {
                break;
            }
        }

        if (Entities.PartId(Checksum.OfFile(copy.Name)) != id)
        {
            await owner.Ask(new DropPart(), LoadingPatience);
            throw new RefusedException(
                RefusalKind.Invalid,
                $"The cluster's copy of {id} is damaged. Push the model again."
            );
        }

        return new Partition(copy.Name);
    }

    private static async Task<ChunkWriter> CutAsync(Task<Partition> loading, CutSlice cut)
    {
        if (!loading.IsCompleted && await Task.WhenAny(loading, Task.Delay(LoadingPatience)) != loading)
        {
            throw new RefusedException(RefusalKind.Unavailable, "A partition of the model is still loading.");
        }

        Partition partition = await loading;
        var slice = new ChunkWriter();
        try
        {
            await Task.Run(() => partition.Cut(cut.Request.Span, slice));
            return slice;
        }
        catch (MtcException e)
        {
            throw new RefusedException(RefusalKind.Invalid, e.Message);
        }
    }

    private void Offer(ChunkWriter slice)
    {
        string name = $"{NamePrefix}{Guid.NewGuid():N}";
        _slices.Add(name, (slice.Finish(), []));
        Timers.StartSingleTimer(name, name, UnreadSliceLife);
        Sender.Tell(new SliceCut { Name = name, Bytes = _slices[name].Chunks.Sum(chunk => chunk.Data.Length) });
    }

    private void Read(ReadChunk read)
    {
        if (
            !_slices.TryGetValue(read.Name, out (List<Chunk> Chunks, HashSet<int> Read) slice)
            || (uint)read.Position >= slice.Chunks.Count
        )
        {
            Sender.Tell(new Refusal { Kind = RefusalKind.NotFound, Message = "The slice is no longer here." });
            return;
        }

        Sender.Tell(slice.Chunks[read.Position]);
        if (slice.Read.Add(read.Position) && slice.Read.Count == slice.Chunks.Count)
        {
            _slices.Remove(read.Name);
            Timers.Cancel(read.Name);
        }
    }

    /// <summary>Unmaps the partition once no thread is reading it.</summary>
    private void Close()
    {
        if (_partition is { } partition)
        {
            _partition = null;
            Task.WhenAll(partition, _cutting)
                .ContinueWith(
                    _ => partition.Result.Dispose(),
                    CancellationToken.None,
                    TaskContinuationOptions.OnlyOnRanToCompletion,
                    TaskScheduler.Default
                );
        }
    }
}
