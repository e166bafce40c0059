using Cluster.Engine.Models;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Learning.Corpora;

/// <summary>Sentences as word ids, end to end in one array.</summary>
internal sealed class EncodedText
{
    private const int PageLength = 1 << 14;

    private readonly Block<int> _words;
    private readonly Block<int> _ends;

    private EncodedText(Block<int> words, Block<int> ends, int count, VocabularyBuilder vocabulary)
    {
        _words = words;
        _ends = ends;
        Count = count;
        Vocabulary = vocabulary;
    }

    public VocabularyBuilder Vocabulary { get; }

    public int Count { get; }

    public int WordCount => Start(Count);

    public ReadOnlySpan<int> this[int sentence] => _words.Span[Start(sentence).._ends[sentence]];

    /// <summary>Encodes sentences. Frequent words get small ids, which store in fewer bytes and share cache lines.</summary>
    public static EncodedText Encode(IEnumerable<string[]> sentences, IBlockArea? area = null)
    {
        var seen = new VocabularyBuilder();
        var words = new BlockList<int>(PageLength, area);
        var ends = new BlockList<int>(PageLength, area);
        foreach (string[] sentence in sentences)
        {
            foreach (string word in sentence)
            {
                words.Add(seen.Add(word));
            }

            ends.Add(words.Count);
        }

        var text = new EncodedText(
            new Block<int>(words.Count, area),
            new Block<int>(ends.Count, area),
            ends.Count,
            new VocabularyBuilder()
        );
        words.MoveTo(text._words.Span);
        ends.MoveTo(text._ends.Span);
        int[] counts = text.CountWords(seen.Count);
        int[] renumbered = new int[seen.Count];
        foreach (
            int word in Enumerable
                .Range(0, seen.Count)
                .Skip(Models.Vocabulary.FirstWord)
                .OrderByDescending(word => counts[word])
        )
        {
            renumbered[word] = text.Vocabulary.Add(seen[word]);
        }

        text.Renumber(renumbered);
        return text;
    }

    /// <summary>A sentence's words as strings.</summary>
    public string[] Spell(int sentence)
    {
        ReadOnlySpan<int> ids = this[sentence];
        string[] words = new string[ids.Length];
        for (int i = 0; i < words.Length; i++)
        {
            words[i] = Vocabulary[ids[i]];
        }

        return words;
    }

    /// <summary>The first sentences, with the same vocabulary.</summary>
    public EncodedText Take(int count) => new(_words, _ends, count, Vocabulary);

    /// <summary>The same sentences with every word replaced by its class, such as its stem.</summary>
    public EncodedText Map(Func<string, string> classOf, IBlockArea? area)
    {
        var mapped = new EncodedText(
            Block<int>.Copy(_words.Span[..WordCount], area),
            _ends,
            Count,
            new VocabularyBuilder()
        );
        mapped.Renumber([
            .. Enumerable
                .Range(0, Vocabulary.Count)
                .Select(word =>
                    word < Models.Vocabulary.FirstWord ? word : mapped.Vocabulary.Add(classOf(Vocabulary[word]))
                ),
        ]);
        return mapped;
    }

    /// <summary>How often each of the first <paramref name="ids"/> ids occurs, which must be all that do.</summary>
    public int[] CountWords(int ids)
    {
        int[] counts = new int[ids];
        foreach (int word in _words.Span[..WordCount])
        {
            counts[word]++;
        }

        return counts;
    }

    private int Start(int sentence) => sentence == 0 ? 0 : _ends[sentence - 1];

    private void Renumber(int[] ids)
    {
        foreach (ref int word in _words)
        {
            word = ids[word];
        }
    }
}
