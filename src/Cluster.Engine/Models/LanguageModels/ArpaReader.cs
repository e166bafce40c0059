using System.Globalization;
using Cluster.Engine.Primitives;
using Cluster.Engine.Text;

namespace Cluster.Engine.Models.LanguageModels;

/// <summary>
/// Reads a back-off language model in the ARPA text format. A header says how many n-grams there are of each order, and
/// a section for each order then lists them, one a line: a log10 probability, the words, and perhaps a back-off weight.
/// N-grams may come in any order within their section, and pruning may have removed their prefixes. The weights stay
/// in log10, as <see cref="NgramLevel"/> holds them, and a search converts their sums to natural logarithms.
/// </summary>
internal sealed class ArpaReader
{
    /// <summary>The log10 probability of a word to which the file gives no finite one, as in KenLM.</summary>
    private const float ImpossibleLogProb = -100;

    /// <summary>The context of every unigram.</summary>
    private const int EmptyContext = 0;
    private const string CountPrefix = "ngram ";

    private readonly LineReader _lines;
    private readonly VocabularyBuilder _vocabulary;
    private readonly List<NgramLevelBuilder> _levels = [];

    // The line that is being looked at, which is never blank once the header has begun.
    private string _line = "";

    private ArpaReader(LineReader lines, VocabularyBuilder vocabulary)
    {
        _lines = lines;
        _vocabulary = vocabulary;
    }

    /// <summary>Reads a whole file, and adds its words to <paramref name="vocabulary"/>, which starts empty.</summary>
    public static NgramLevel[] Read(LineReader lines, VocabularyBuilder vocabulary) =>
        new ArpaReader(lines, vocabulary).Read();

    private NgramLevel[] Read()
    {
        SkipToHeader();
        List<long> promisedCounts = ReadHeader();
        for (int order = 1; order <= promisedCounts.Count; order++)
        {
            ReadSection(order, promisedCounts[order - 1]);
        }

        Expect(@"\end\");
        MakeUnlistedMarkersImpossible();
        return [.. _levels.Select(level => level.Build())];
    }

    private void SkipToHeader()
    {
        while (_lines.ReadLine() is { } line)
        {
            if (line.Trim() == @"\data\")
            {
                return;
            }
        }

        throw new MtcException(
            $@"{_lines.Name} has no \data\ line, so it is not an ARPA file. Give the language model as ARPA text."
        );
    }

    /// <summary>Returns the number of n-grams of each order, from lines such as <c>ngram 2=1500</c>.</summary>
    private List<long> ReadHeader()
    {
        var counts = new List<long>();
        NextLine();
        while (_line.StartsWith(CountPrefix, StringComparison.Ordinal))
        {
            counts.Add(ParseCount(order: counts.Count + 1));
            NextLine();
        }

        if (counts.Count is 0 or > NgramLevel.MaxOrder)
        {
            throw Error($"the header lists {counts.Count} orders, and mtc reads 1 to {NgramLevel.MaxOrder}.");
        }

        return counts;
    }

    private long ParseCount(int order)
    {
        string[] sides = _line[CountPrefix.Length..].Split('=', StringSplitOptions.TrimEntries);
        bool namesOrder = sides.Length == 2 && sides[0] == $"{order}";
        if (namesOrder && long.TryParse(sides[1], CultureInfo.InvariantCulture, out long count))
        {
            return count;
        }

        throw Error($"expected 'ngram {order}=COUNT'.");
    }

    private void ReadSection(int order, long promisedCount)
    {
        Expect($@"\{order}-grams:");
        _levels.Add(new NgramLevelBuilder());
        if (order == 1)
        {
            // A unigram's index must be its word's id, so the markers <unk>, <s> and </s> come first, whether or not
            // the file lists them.
            for (int marker = 0; marker < Vocabulary.FirstWord; marker++)
            {
                _levels[0].FindOrAdd(EmptyContext, marker);
            }
        }

        long count = 0;
        NextLine();
        while (!_line.StartsWith('\\'))
        {
            ReadNgram(order);
            count++;
            NextLine();
        }

        if (count != promisedCount)
        {
            throw Error($"the header promises {promisedCount} {order}-grams, and the section has {count}.");
        }
    }

    private void ReadNgram(int order)
    {
        var fields = new Fields(_line);
        float logProb = ParseWeight(fields.Next());

        // Walk through the n-gram's prefixes, adding any that the file left out. Those get no probability.
        int firstWord = WordId(fields.Next(), order);
        int index = order == 1 ? _levels[0].FindOrAdd(EmptyContext, firstWord) : firstWord;
        for (int level = 1; level < order; level++)
        {
            index = _levels[level].FindOrAdd(context: index, WordId(fields.Next(), order));
        }

        ReadOnlySpan<char> backoff = fields.Next();
        if (!fields.Next().IsEmpty)
        {
            throw Error($"a {order}-gram has too many fields.");
        }

        NgramLevelBuilder ngrams = _levels[order - 1];
        if (ngrams.HasWeights(index))
        {
            throw Error($"this {order}-gram is listed twice.");
        }

        ngrams.SetWeights(index, logProb, ParseBackoff(backoff));
    }

    /// <summary>The id of a word in an n-gram of this order. Only unigrams add words to the vocabulary.</summary>
    private int WordId(ReadOnlySpan<char> spelling, int order)
    {
        if (spelling.IsEmpty)
        {
            throw Error($"a {order}-gram has too few words.");
        }

        if (ArpaWords.MarkerId(spelling) is int marker)
        {
            return marker;
        }

        ReadOnlySpan<char> word = ArpaWords.Unescape(spelling);
        int id = order == 1 ? _vocabulary.Add(word) : _vocabulary.Find(word);
        if (id == Vocabulary.Unknown)
        {
            throw Error($"'{spelling}' is not among the 1-grams.");
        }

        return id;
    }

    private float ParseBackoff(ReadOnlySpan<char> field)
    {
        float backoff = field.IsEmpty ? 0 : ParseWeight(field);

        // Minus zero equals zero, so this turns a file's "-0" into plain zero. In an NgramLevel, minus zero would mark
        // the n-gram as a context that the search must keep apart, even if no longer n-gram starts with it.
        return backoff == 0 ? 0 : backoff;
    }

    private float ParseWeight(ReadOnlySpan<char> field)
    {
        if (Fields.TryParse(field, out float value))
        {
            return value;
        }

        return field is "-inf" ? ImpossibleLogProb : throw Error($"'{field}' is not a number.");
    }

    private void MakeUnlistedMarkersImpossible()
    {
        ReadOnlySpan<int> markers = [Vocabulary.Unknown, Vocabulary.SentenceStart, Vocabulary.SentenceEnd];
        foreach (int marker in markers)
        {
            if (!_levels[0].HasWeights(marker))
            {
                _levels[0].SetWeights(marker, ImpossibleLogProb, backoff: 0);
            }
        }
    }

    /// <summary>Moves to the next line that is not blank.</summary>
    private void NextLine()
    {
        while (_lines.ReadLine() is { } line)
        {
            if (!string.IsNullOrWhiteSpace(line))
            {
                _line = line.Trim(' ', '\t');
                return;
            }
        }

        throw Error(@"the file ends before \end\.");
    }

    private void Expect(string expected)
    {
        if (_line != expected)
        {
            throw Error($"expected '{expected}'.");
        }
    }

    private MtcException Error(string problem) =>
        MtcException.At(_lines.Name, _lines.LineNumber, $"{problem} Mend the ARPA file or build it again.");
}
