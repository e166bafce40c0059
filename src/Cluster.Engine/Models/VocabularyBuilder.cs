namespace Cluster.Engine.Models;

/// <summary>
/// Gives ids to words in the order in which they are added, after the markers of <see cref="Vocabulary"/>.
/// </summary>
internal sealed class VocabularyBuilder
{
    // The markers have no spelling.
    private readonly List<string> _words = [.. Enumerable.Repeat("", Vocabulary.FirstWord)];

    // Looking a word up by its span spares making a string of one that is already known.
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> _ids;

    public VocabularyBuilder()
    {
        var ids = new Dictionary<string, int>(StringComparer.Ordinal);
        _ids = ids.GetAlternateLookup<ReadOnlySpan<char>>();
    }

    /// <summary>The number of ids, markers included.</summary>
    public int Count => _words.Count;

    public string this[int id] => _words[id];

    /// <summary>The word's id, which is the next free one if the word is new.</summary>
    public int Add(ReadOnlySpan<char> word)
    {
        if (!_ids.TryGetValue(word, out int id))
        {
            id = _words.Count;
            _words.Add(word.ToString());
            _ids.Dictionary.Add(_words[id], id);
        }

        return id;
    }

    public int[] Add(string[] words) => Array.ConvertAll(words, word => Add(word));

    /// <summary>The word's id, or <see cref="Vocabulary.Unknown"/>.</summary>
    public int Find(ReadOnlySpan<char> word) => _ids.TryGetValue(word, out int id) ? id : Vocabulary.Unknown;
}
