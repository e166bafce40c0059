namespace Cluster.Engine.Learning.Analysis.Spelling;

/// <summary>How often a text has each Chinese character, and each two of them side by side.</summary>
internal sealed class CharacterCounts
{
    /// <summary>A character belongs to one script if it is this many times commoner in a text of that script.</summary>
    private const double ExclusiveRatio = 30;

    private readonly Dictionary<char, int> _characters = [];
    private readonly Dictionary<Bigram, int> _bigrams = [];

    public CharacterCounts(IEnumerable<string> lines) => Add(lines);

    /// <summary>The number of Chinese characters in the text.</summary>
    public long Total { get; private set; }

    public IReadOnlyDictionary<Bigram, int> Bigrams => _bigrams;

    public int CountOf(char character) => _characters.GetValueOrDefault(character);

    public int CountOf(Bigram bigram) => _bigrams.GetValueOrDefault(bigram);

    public double RelativeFrequency(char character) => CountOf(character) / (double)Math.Max(1, Total);

    /// <summary>The characters that this text has and the other all but lacks, in the order of their codes.</summary>
    public char[] CharactersMissingFrom(CharacterCounts other) =>
        [.. _characters.Keys.Where(character => IsMissingFrom(other, character)).Order()];

    public void Add(IEnumerable<string> lines)
    {
        foreach (string line in lines)
        {
            AddLine(line);
        }
    }

    /// <summary>Whether a character is in Unicode's main block of CJK ideographs.</summary>
    private static bool IsHan(char character) => character is >= '\u4E00' and <= '\u9FFF';

    private bool IsMissingFrom(CharacterCounts other, char character) =>
        RelativeFrequency(character) > ExclusiveRatio * other.RelativeFrequency(character)
        && CountOf(character) > other.CountOf(character);

    private void AddLine(string line)
    {
        for (int i = 0; i < line.Length; i++)
        {
            if (!IsHan(line[i]))
            {
                continue;
            }

            Total++;
            _characters[line[i]] = CountOf(line[i]) + 1;
            if (i > 0 && IsHan(line[i - 1]))
            {
                var bigram = new Bigram(line[i - 1], line[i]);
                _bigrams[bigram] = CountOf(bigram) + 1;
            }
        }
    }

    internal readonly record struct Bigram(char First, char Second);
}
