using System.Collections;
using System.Text;
using Cluster.Engine.Text;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Learning.Corpora;

/// <summary>
/// The lines of one or more files. They are kept as UTF-8 in pages, which take far less memory than strings and can
/// spill to disk under a memory budget. A new string is made each time that a line is asked for.
/// </summary>
internal sealed class StoredLines : IReadOnlyList<string>
{
    /// <summary>A line never spans pages, so one that is longer than this gets a page of its own size.</summary>
    private const int BytesPerPage = 1 << 20;
    private const int LocationsPerPage = 1 << 14;

    private readonly List<Block<byte>> _pages = [];
    private readonly BlockList<Location> _locations;
    private int _bytesInLastPage;

    public StoredLines(IEnumerable<string> paths, string? encoding, WorkContext work)
    {
        _locations = new BlockList<Location>(LocationsPerPage, work.Area);
        foreach (string path in paths)
        {
            using LineReader reader = LineReader.Open(path, encoding, work.Note);
            while (reader.ReadLine() is { } line)
            {
                Add(line, work);
            }
        }
    }

    public int Count => _locations.Count;

    public string this[int index]
    {
        get
        {
            Location location = _locations[index];
            return Encoding.UTF8.GetString(_pages[location.Page].Span.Slice(location.Start, location.Length));
        }
    }

    public IEnumerator<string> GetEnumerator()
    {
        for (int index = 0; index < Count; index++)
        {
            yield return this[index];
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private void Add(string line, WorkContext work)
    {
        int length = Encoding.UTF8.GetByteCount(line);
        bool fitsInLastPage = _pages.Count > 0 && _bytesInLastPage + length <= _pages[^1].Length;
        if (!fitsInLastPage)
        {
            _pages.Add(work.Allocate<byte>(Math.Max(BytesPerPage, length)));
            _bytesInLastPage = 0;
        }

        Encoding.UTF8.GetBytes(line, _pages[^1].Span[_bytesInLastPage..]);
        _locations.Add(new Location(_pages.Count - 1, _bytesInLastPage, length));
        _bytesInLastPage += length;
    }

    /// <summary>Where a line's bytes are.</summary>
    private readonly record struct Location(int Page, int Start, int Length);
}
