using System.IO.MemoryMappedFiles;
using System.Runtime.InteropServices;

namespace Cluster.Engine.Work.Memory;

/// <summary>
/// Keeps the process within a memory budget. Blocks are carved from mapped scratch files, and a watcher takes their
/// pages out of the process whenever it nears the budget. The operating system then writes them to disk as it needs the
/// room, and brings one back when it is touched. Training reads its blocks mostly in order or a bucket at a time, so
/// few come back often, and the same code gives the same bytes with any budget. Space is reclaimed only on disposal.
/// </summary>
internal sealed unsafe partial class SpillArea : IBlockArea, IDisposable
{
    /// <summary>
    /// The runtime, the vocabularies and each thread's scratch memory cannot spill, and need this much.
    /// </summary>
    public const long SmallestBudget = 256 * Mebibyte;

    private const long Mebibyte = 1 << 20;

    // Small blocks share a file of this size, and a large one gets a file of its own.
    private const long SegmentBytes = 64 * Mebibyte;
    private const long LargeBlockBytes = SegmentBytes / 4;
    private const long BlockAlignment = 16;

    private const long HeadroomBytes = 32 * Mebibyte;
    private const int WatchIntervalMilliseconds = 2;

    // Linux's MADV_DONTNEED. For a mapped file it drops the pages from the process and keeps their contents.
    private const int DontNeed = 4;

    private readonly string _folder;
    private readonly long _budget;
    private readonly List<MemoryMappedViewAccessor> _segments = [];
    private readonly Thread _watcher;
    private byte* _nextFree;
    private long _freeBytes;

    // What stayed resident when spilling everything was not enough, or 0 if that has not happened.
    private long _overrunBytes;
    private volatile bool _disposed;

    /// <param name="near">
    /// The scratch files go beside this path, or in the nearest folder above it that exists. Each is deleted as soon as
    /// it is mapped, so nothing is left after a kill.
    /// </param>
    /// <param name="budget">The most resident bytes for the whole process.</param>
    public SpillArea(string near, long budget)
    {
        if (!OperatingSystem.IsLinux())
        {
            throw new MtcException(audience =>
                $"A memory budget works on Linux only. Leave out {audience.Option("memory-budget")}."
            );
        }

        _budget = budget;
        _folder = Path.GetFullPath(Path.Combine(near, ".."));
        while (!Directory.Exists(_folder))
        {
            _folder = Path.GetDirectoryName(_folder)!;
        }

        _watcher = new Thread(Watch) { IsBackground = true, Priority = ThreadPriority.Highest };
        _watcher.Start();
    }

    public void* Allocate(long bytes)
    {
        long aligned = (bytes + BlockAlignment - 1) / BlockAlignment * BlockAlignment;
        lock (_segments)
        {
            ThrowIfOverrun();
            if (aligned > LargeBlockBytes)
            {
                return MapSegment(aligned);
            }

            if (aligned > _freeBytes)
            {
                _nextFree = MapSegment(SegmentBytes);
                _freeBytes = SegmentBytes;
            }

            byte* block = _nextFree;
            _nextFree += aligned;
            _freeBytes -= aligned;
            return block;
        }
    }

    /// <summary>
    /// Fails if what cannot spill has ever outgrown the budget alone. The watcher only records that, so every
    /// allocation checks, and the area's user must check once more when its work is done.
    /// </summary>
    public void ThrowIfOverrun()
    {
        long needed = Volatile.Read(ref _overrunBytes);
        if (needed > 0)
        {
            throw Overrun(needed);
        }
    }

    /// <summary>
    /// Takes every segment's pages out of the process, and returns the bytes that are still resident.
    /// </summary>
    public long Release()
    {
        lock (_segments)
        {
            foreach (MemoryMappedViewAccessor segment in _segments)
            {
                _ = Advise(StartOf(segment), (nuint)segment.Capacity, DontNeed);
            }
        }

        return Environment.WorkingSet;
    }

    public void Dispose()
    {
        _disposed = true;
        _watcher.Join();
        foreach (MemoryMappedViewAccessor segment in _segments)
        {
            segment.Dispose();
        }

        _segments.Clear();
    }

    private static byte* StartOf(MemoryMappedViewAccessor view) =>
        (byte*)view.SafeMemoryMappedViewHandle.DangerousGetHandle();

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(void* start, nuint length, int advice);

    private MtcException Overrun(long needed) =>
        new(audience =>
            $"Even with all that it can spill on disk, training needs {needed / Mebibyte} MiB, "
            + $"and the budget is {_budget / Mebibyte} MiB. "
            + $"Raise {audience.Option("memory-budget")} or lower {audience.Option("threads")}."
        );

    private byte* MapSegment(long bytes)
    {
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.ReadWrite,
            Options = FileOptions.DeleteOnClose,

            // Reserving the space makes a full disk an error here, and not a crash at some later write.
            PreallocationSize = bytes,
        };
        using var stream = new FileStream(Path.Combine(_folder, $"{Guid.NewGuid():N}.spill"), options);
        using var file = MemoryMappedFile.CreateFromFile(
            stream,
            mapName: null,
            bytes,
            MemoryMappedFileAccess.ReadWrite,
            HandleInheritability.None,
            leaveOpen: true
        );
        MemoryMappedViewAccessor segment = file.CreateViewAccessor();
        _segments.Add(segment);
        return StartOf(segment);
    }

    private void Watch()
    {
        // Threads go on touching pages between looks, so the watcher acts well before the budget is reached.
        long highWater = _budget - (_budget / 8) - HeadroomBytes;

        // If releasing leaves more than this, the next release would be due almost at once.
        long enoughAfterRelease = highWater - (highWater / 4);
        while (!_disposed)
        {
            if (Environment.WorkingSet > highWater)
            {
                Shrink(enoughAfterRelease);
            }

            Thread.Sleep(WatchIntervalMilliseconds);
        }
    }

    /// <summary>
    /// Releases the segments, and if that is not enough, also makes the managed heap give memory back. A budget that
    /// barely holds what cannot spill makes this happen again and again, which is slow but keeps within it.
    /// </summary>
    private void Shrink(long enoughAfterRelease)
    {
        if (Release() <= enoughAfterRelease)
        {
            return;
        }

        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        long resident = Release();
        if (resident > _budget)
        {
            Volatile.Write(ref _overrunBytes, resident);
        }
    }
}
