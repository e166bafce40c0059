using System.Collections;
using System.Text;
using Cluster.Engine.Text;
using Cluster.Engine.Work;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Learning.Corpora;

/// <summary>The lines of files, kept as UTF-8 in blocks. A string is made each time that a line is asked for.</summary>
internal sealed class StoredLines : IReadOnlyList<string>
{
    private const int PageBytes = 1 << 20;

    private readonly List<Block<byte>> _pages = [];
    private readonly BlockList<(int Page, int Start, int Length)> _lines;

    public StoredLines(IEnumerable<string> paths, string? encoding, WorkContext work)
    {
        _lines = new(1 << 14, work.Area);
        int used = 0;
        foreach (string path in paths)
        {
            using LineReader reader = LineReader.Open(path, encoding, work.Note);
            while (reader.ReadLine() is { } line)
            {
                int length = Encoding.UTF8.GetByteCount(line);
                if (_pages.Count == 0 || used + length > _pages[^1].Length)
                {
                    _pages.Add(work.Allocate<byte>(Math.Max(PageBytes, length)));
                    used = 0;
                }

                _lines.Add((_pages.Count - 1, used, length));
                used += Encoding.UTF8.GetBytes(line, _pages[^1].Span[used..]);
            }
        }
    }

    public int Count => _lines.Count;

    public string this[int index] =>
        Encoding.UTF8.GetString(_pages[_lines[index].Page].Span.Slice(_lines[index].Start, _lines[index].Length));

    public IEnumerator<string> GetEnumerator() =>
        Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
