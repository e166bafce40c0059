namespace Cluster.Engine.Learning.Analysis.Treebanks;

/// <summary>
/// Gives one string for equal text, which saves much memory as a treebank repeats its words and tags.
/// </summary>
internal sealed class StringPool
{
    private readonly HashSet<string> _strings = new(StringComparer.Ordinal);
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> _stringsBySpan;

    public StringPool() => _stringsBySpan = _strings.GetAlternateLookup<ReadOnlySpan<char>>();

    public string Intern(ReadOnlySpan<char> text)
    {
        if (!_stringsBySpan.TryGetValue(text, out string? shared))
        {
            shared = text.ToString();
            _strings.Add(shared);
        }

        return shared;
    }
}
