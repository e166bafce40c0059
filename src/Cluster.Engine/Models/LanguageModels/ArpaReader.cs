using System.Globalization;
using System.Runtime.InteropServices;
using Cluster.Engine.Primitives;
using Cluster.Engine.Text;
using Cluster.Engine.Work.Memory;

namespace Cluster.Engine.Models.LanguageModels;

/// <summary>Reads the ARPA text format. N-grams may come in any order within their section, and pruning may have removed their prefixes.</summary>
internal sealed class ArpaReader
{
    // What a word costs that the file gives no finite probability, as in KenLM.
    private const float Impossible = -100;

    private readonly LineReader _lines;
    private readonly VocabularyBuilder _vocabulary;
    private readonly List<GrowingLevel> _levels = [];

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
        string line;
        do
        {
            line = _lines.ReadLine()?.Trim()
                ?? throw new MtcException(
                    $"{_lines.Name} has no \\data\\ line, so it is not an ARPA file. Give the language model as ARPA text."
                );
        } while (line != "\\data\\");

        var promised = new List<long>();
        for (line = NextLine(); line.StartsWith("ngram ", StringComparison.Ordinal); line = NextLine())
        {
            promised.Add(
                line[6..].Split('=', StringSplitOptions.TrimEntries) is [var n, var text]
                && n == $"{promised.Count + 1}"
                && long.TryParse(text, CultureInfo.InvariantCulture, out long count)
                    ? count
                    : throw Error($"expected 'ngram {promised.Count + 1}=COUNT'.")
            );
        }

        if (promised.Count is 0 or > NgramLevel.MaxOrder)
        {
            throw Error($"the header lists {promised.Count} orders, and mtc reads 1 to {NgramLevel.MaxOrder}.");
        }

        for (int n = 1; n <= promised.Count; n++)
        {
            Expect(line, $"\\{n}-grams:");
            line = ReadSection(n, promised[n - 1]);
        }

        Expect(line, "\\end\\");
        foreach (
            int marker in (ReadOnlySpan<int>)[Vocabulary.Unknown, Vocabulary.SentenceStart, Vocabulary.SentenceEnd]
        )
        {
            if (float.IsNaN(_levels[0].LogProb[marker]))
            {
                _levels[0].LogProb[marker] = Impossible;
            }
        }

        return
        [
            .. _levels.Select(level => new NgramLevel(
                Freeze(level.Context),
                Freeze(level.Word),
                Freeze(level.LogProb),
                Freeze(level.Backoff)
            )),
        ];

        static Block<T> Freeze<T>(List<T> items)
            where T : unmanaged => Block<T>.Copy(CollectionsMarshal.AsSpan(items));
    }

    private string ReadSection(int n, long promised)
    {
        _levels.Add(new GrowingLevel());
        for (int marker = 0; n == 1 && marker < Vocabulary.FirstWord; marker++)
        {
            _levels[0].Find(0, marker);
        }

        long count = 0;
        string line;
        for (; (line = NextLine())[0] != '\\'; count++)
        {
            ReadNgram(line, n);
        }

        return count == promised
            ? line
            : throw Error($"the header promises {promised} {n}-grams, and the section has {count}.");
    }

    private void ReadNgram(string line, int n)
    {
        var fields = new Fields(line);
        float logProb = Number(fields.Next());
        int index = 0;
        for (int i = 0; i < n; i++)
        {
            ReadOnlySpan<char> spelling = fields.Next();
            int word = WordId(spelling, n);
            index = i == 0 && n > 1 ? word : _levels[i].Find(index, word);
        }

        ReadOnlySpan<char> backoff = fields.Next();
        if (!fields.Next().IsEmpty)
        {
            throw Error($"a {n}-gram has too many fields.");
        }

        GrowingLevel level = _levels[n - 1];
        if (!float.IsNaN(level.LogProb[index]))
        {
            throw Error($"this {n}-gram is listed twice.");
        }

        level.LogProb[index] = logProb;
        level.Backoff[index] = !backoff.IsEmpty && Number(backoff) is float weight && weight != 0 ? weight : 0;
    }

    private int WordId(ReadOnlySpan<char> spelling, int n)
    {
        if (spelling.IsEmpty)
        {
            throw Error($"a {n}-gram has too few words.");
        }

        if (ArpaWords.Marker(spelling) is int marker)
        {
            return marker;
        }

        int word =
            n == 1 ? _vocabulary.Add(ArpaWords.Unescape(spelling)) : _vocabulary.Find(ArpaWords.Unescape(spelling));
        return word != Vocabulary.Unknown ? word : throw Error($"'{spelling}' is not among the 1-grams.");
    }

    private float Number(ReadOnlySpan<char> field) =>
        Fields.TryParse(field, out float value) ? value
        : field is "-inf" ? Impossible
        : throw Error($"'{field}' is not a number.");

    private string NextLine()
    {
        while (_lines.ReadLine() is { } line)
        {
            if (!string.IsNullOrWhiteSpace(line))
            {
                return line.Trim(' ', '\t');
            }
        }

        throw Error("the file ends before \\end\\.");
    }

    private void Expect(string line, string expected)
    {
        if (line != expected)
        {
            throw Error($"expected '{expected}'.");
        }
    }

    private MtcException Error(string problem) =>
        MtcException.At(_lines.Name, _lines.LineNumber, $"{problem} Mend the ARPA file or build it again.");

    private sealed class GrowingLevel
    {
        private readonly Dictionary<ulong, int> _index = [];

        public List<int> Context { get; } = [];

        public List<int> Word { get; } = [];

        public List<float> LogProb { get; } = [];

        public List<float> Backoff { get; } = [];

        /// <summary>The index of an n-gram, which is added with no probability if it is new.</summary>
        public int Find(int context, int word)
        {
            // Mixing is reversible, so keys stay distinct, and it keeps the table's hash from folding the halves together.
            ulong key = SeededRandom.Mix(((ulong)context << 32) | (uint)word);
            if (!_index.TryGetValue(key, out int index))
            {
                _index.Add(key, index = Word.Count);
                Context.Add(context);
                Word.Add(word);
                LogProb.Add(float.NaN);
                Backoff.Add(0);
            }

            return index;
        }
    }
}
