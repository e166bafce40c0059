using Cluster.Engine.Models;

namespace Cluster.Engine.Corpora;

/// <summary>Sentences as word ids, end to end in one array.</summary>
internal sealed class EncodedText
{
    private readonly int[] _words;
    private readonly int[] _starts;

    private EncodedText(int[] words, int[] starts, VocabularyBuilder vocabulary)
    {
        _words = words;
        _starts = starts;
        Vocabulary = vocabulary;
    }

    public VocabularyBuilder Vocabulary { get; }

    public int Count => _starts.Length - 1;

    public int WordCount => _starts[^1];

    public ReadOnlySpan<int> this[int sentence] => _words.AsSpan(_starts[sentence].._starts[sentence + 1]);

    /// <summary>Encodes sentences. Frequent words get small ids, which store in fewer bytes and share cache lines.</summary>
    public static EncodedText Encode(IEnumerable<string[]> sentences)
    {
        var seen = new VocabularyBuilder();
        var words = new List<int>();
        var starts = new List<int> { 0 };
        foreach (string[] sentence in sentences)
        {
            foreach (string word in sentence)
            {
                words.Add(seen.Add(word));
            }

            starts.Add(words.Count);
        }

        int[] counts = new int[seen.Count];
        words.ForEach(word => counts[word]++);
        var vocabulary = new VocabularyBuilder();
        int[] renumbered = new int[seen.Count];
        foreach (int word in Enumerable.Range(0, seen.Count).Skip(Models.Vocabulary.FirstWord).OrderByDescending(word => counts[word]))
        {
            renumbered[word] = vocabulary.Add(seen[word]);
        }

        return new EncodedText(Renumber([.. words], renumbered), [.. starts], vocabulary);
    }

    /// <summary>The first sentences, with the same vocabulary.</summary>
    public EncodedText Take(int count) => new(_words, _starts[..(count + 1)], Vocabulary);

    /// <summary>The same sentences with every word replaced by its class, such as its stem.</summary>
    public EncodedText Map(Func<string, string> classOf)
    {
        var classes = new VocabularyBuilder();
        int[] renumbered = new int[Vocabulary.Count];
        for (int word = Models.Vocabulary.FirstWord; word < renumbered.Length; word++)
        {
            renumbered[word] = classes.Add(classOf(Vocabulary[word]));
        }

        return new EncodedText(Renumber(_words[..WordCount], renumbered), _starts, classes);
    }

    private static int[] Renumber(int[] words, int[] ids)
    {
        foreach (ref int word in words.AsSpan())
        {
            word = ids[word];
        }

        return words;
    }
}
