using Cluster.Engine.Models;
using Cluster.Engine.Work.Memory;
using static Cluster.Engine.Models.Vocabulary;

namespace Cluster.Engine.Learning.Corpora;

/// <summary>
/// A tokenised text in the form that training reads: its sentences as word ids, end to end in one block of memory, and
/// the vocabulary that spells them. Every vocabulary reserves the ids below <see cref="FirstWord"/> for the markers of
/// an unknown word and of a sentence's start and end, but the sentences here hold none of them.
/// </summary>
internal sealed class EncodedText
{
    /// <summary>While a text is read its length is unknown, so it grows by pages of this many numbers.</summary>
    private const int PageLength = 1 << 14;

    private readonly Block<int> _words;

    // For each sentence, the index in _words after its last word.
    private readonly Block<int> _ends;

    private EncodedText(Block<int> words, Block<int> ends, int count, VocabularyBuilder vocabulary)
    {
        _words = words;
        _ends = ends;
        Count = count;
        Vocabulary = vocabulary;
    }

    public VocabularyBuilder Vocabulary { get; }

    /// <summary>The number of sentences.</summary>
    public int Count { get; }

    /// <summary>The number of running words.</summary>
    public int WordCount => StartOf(Count);

    public ReadOnlySpan<int> this[int sentence] => _words.Span[StartOf(sentence).._ends[sentence]];

    /// <summary>
    /// Encodes sentences. Frequent words get small ids, which take fewer bytes and share cache lines.
    /// </summary>
    /// <param name="sentences">The tokens of each sentence.</param>
    /// <param name="area">Where the text is kept, which must then outlive it, or null for the managed heap.</param>
    public static EncodedText Encode(IEnumerable<string[]> sentences, IBlockArea? area = null)
    {
        // Words are first numbered in the order in which they are met, and renumbered once their counts are known.
        var wordsAsMet = new VocabularyBuilder();
        var words = new BlockList<int>(PageLength, area);
        var ends = new BlockList<int>(PageLength, area);
        foreach (string[] sentence in sentences)
        {
            foreach (string word in sentence)
            {
                words.Add(wordsAsMet.Add(word));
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
        text.NumberByFrequency(wordsAsMet);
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

    /// <summary>The first sentences, which share this text's memory and vocabulary.</summary>
    public EncodedText Take(int count) => new(_words, _ends, count, Vocabulary);

    /// <summary>A copy in which every word is replaced by its class, such as its stem.</summary>
    public EncodedText Map(Func<string, string> classOf, IBlockArea? area)
    {
        var classes = new VocabularyBuilder();
        int[] classIds = new int[Vocabulary.Count];
        for (int word = 0; word < classIds.Length; word++)
        {
            bool isMarker = word < FirstWord;
            classIds[word] = isMarker ? word : classes.Add(classOf(Vocabulary[word]));
        }

        var mapped = new EncodedText(Block<int>.Copy(_words.Span[..WordCount], area), _ends, Count, classes);
        mapped.Renumber(classIds);
        return mapped;
    }

    /// <summary>
    /// How often each id occurs. The text's ids must be below <paramref name="idCount"/>, which the caller gives
    /// because it may need counts for a vocabulary other than this text's present one.
    /// </summary>
    public int[] CountWords(int idCount)
    {
        int[] counts = new int[idCount];
        foreach (int word in _words.Span[..WordCount])
        {
            counts[word]++;
        }

        return counts;
    }

    private int StartOf(int sentence) => sentence == 0 ? 0 : _ends[sentence - 1];

    /// <summary>Fills the empty vocabulary, commonest word first, and changes the text to its ids.</summary>
    private void NumberByFrequency(VocabularyBuilder oldVocabulary)
    {
        int[] counts = CountWords(oldVocabulary.Count);
        int[] newIds = new int[oldVocabulary.Count];
        IEnumerable<int> oldIds = Enumerable.Range(0, oldVocabulary.Count).Skip(FirstWord);
        foreach (int oldId in oldIds.OrderByDescending(id => counts[id]))
        {
            newIds[oldId] = Vocabulary.Add(oldVocabulary[oldId]);
        }

        Renumber(newIds);
    }

    private void Renumber(int[] newIds)
    {
        foreach (ref int word in _words)
        {
            word = newIds[word];
        }
    }
}
