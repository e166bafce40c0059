using System.IO.MemoryMappedFiles;
using System.Runtime.InteropServices;

namespace Cluster.Engine.Work.Memory;

/// <summary>
/// Keeps the process within a memory budget. Blocks are carved from mapped scratch files, and a watcher takes their pages
/// out of the process whenever it nears the budget. The system then writes them to disk as it needs the room, and brings
/// one back when it is touched. Training reads its blocks mostly in order or a bucket at a time, so few come back often,
/// and the same code gives the same bytes with any budget. Space is reclaimed only when the area is disposed.
/// </summary>
internal sealed unsafe partial class SpillArea : IBlockArea, IDisposable
{
    /// <summary>The runtime, the vocabularies and each thread's scratch memory cannot spill.</summary>
    public const long SmallestBudget = 256L << 20;

    private const long SegmentBytes = 64L << 20;
    private const int DontNeed = 4;

    private readonly string _folder;
    private readonly long _budget;
    private readonly List<MemoryMappedViewAccessor> _segments = [];
    private readonly Thread _watcher;
    private byte* _next;
    private long _left;
    private long _overrun;
    private volatile bool _disposed;

    /// <param name="near">A path, which need not exist yet, on the disk that takes the scratch files. They have no names, so nothing is left after a kill.</param>
    /// <param name="budget">The most resident bytes for the whole process.</param>
    public SpillArea(string near, long budget)
    {
        if (!OperatingSystem.IsLinux())
        {
            throw new MtcException(audience =>
                $"A memory budget works on Linux only. Leave out {audience.Option("memory-budget")}."
            );
        }

        (_folder, _budget) = (Path.GetFullPath(Path.Combine(near, "..")), budget);
        while (!Directory.Exists(_folder))
        {
            _folder = Path.GetDirectoryName(_folder)!;
        }

        _watcher = new Thread(Watch) { IsBackground = true, Priority = ThreadPriority.Highest };
        _watcher.Start();
    }

    public void* Allocate(long bytes)
    {
        bytes = (bytes + 15) & ~15L;
        lock (_segments)
        {
            ThrowIfOverrun();
            if (bytes > SegmentBytes / 4)
            {
                return Map(bytes);
            }

            if (bytes > _left)
            {
                _next = Map(SegmentBytes);
                _left = SegmentBytes;
            }

            _left -= bytes;
            return (_next += bytes) - bytes;
        }
    }

    /// <summary>Fails if what cannot spill has alone outgrown the budget.</summary>
    public void ThrowIfOverrun()
    {
        if (Volatile.Read(ref _overrun) is > 0 and long needed)
        {
            throw new MtcException(audience =>
                $"Even with all that it can spill on disk, training needs {needed >> 20} MiB, and the budget is {_budget >> 20} MiB. Raise {audience.Option("memory-budget")} or lower {audience.Option("threads")}."
            );
        }
    }

    /// <summary>Takes every segment's pages out of the process, which keeps their contents. Returns what is still resident.</summary>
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
        _segments.ForEach(segment => segment.Dispose());
        _segments.Clear();
    }

    private static byte* StartOf(MemoryMappedViewAccessor view) =>
        (byte*)view.SafeMemoryMappedViewHandle.DangerousGetHandle();

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(void* start, nuint length, int advice);

    private byte* Map(long bytes)
    {
        // Reserving the space makes a full disk an error here, and not a crash at some later write.
        string path = Path.Combine(_folder, $"{Guid.NewGuid():N}.spill");
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.ReadWrite,
            Options = FileOptions.DeleteOnClose,
            PreallocationSize = bytes,
        };
        using var stream = new FileStream(path, options);
        using var file = MemoryMappedFile.CreateFromFile(
            stream,
            null,
            bytes,
            MemoryMappedFileAccess.ReadWrite,
            HandleInheritability.None,
            leaveOpen: true
        );
        _segments.Add(file.CreateViewAccessor());
        return StartOf(_segments[^1]);
    }

    private void Watch()
    {
        // Threads go on touching pages between looks, so the watcher acts well before the budget is reached.
        long high = _budget - (_budget / 8) - (32 << 20);
        for (; !_disposed; Thread.Sleep(2))
        {
            if (Environment.WorkingSet > high && Release() > high - (high / 4))
            {
                GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
                if (Release() is long left && left > _budget)
                {
                    Volatile.Write(ref _overrun, left);
                }
            }
        }
    }
}
