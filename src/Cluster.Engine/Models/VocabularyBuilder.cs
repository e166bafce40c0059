namespace Cluster.Engine.Models;

/// <summary>Gives ids to words in the order in which they are added, after the markers of <see cref="Vocabulary"/>.</summary>
internal sealed class VocabularyBuilder
{
    private readonly List<string> _words = ["", "", ""];
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> _ids = new Dictionary<string, int>(
        StringComparer.Ordinal
    ).GetAlternateLookup<ReadOnlySpan<char>>();

    /// <summary>The number of ids, markers included.</summary>
    public int Count => _words.Count;

    public string this[int id] => _words[id];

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
