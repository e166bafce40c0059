namespace Cluster.Engine.Learning.Analysis.Lemmas;

/// <summary>
/// How to turn one word into another by changing its ends and keeping its stem. The script from <c>cities</c> to
/// <c>city</c> cuts three letters and adds <c>y</c>, so it also turns <c>ponies</c> into <c>pony</c>. A script may also
/// remove or add a prefix, as German participles need.
/// <para>
/// This is a view of a script as the lexicon stores it. The first character says whether the result had a capital, and
/// the code of the second is the number of letters to cut. Then come the old prefix, the new prefix and the new ending,
/// with tabs between them. The default value is no script, which leaves a word as it is.
/// </para>
/// </summary>
internal readonly ref struct EditScript(ReadOnlySpan<char> encoded)
{
    private const char WithCapital = 'X';
    private const char WithoutCapital = 'x';
    private const char Separator = '\t';
    private const int HeaderLength = 2;
    private const int MaxPrefixLength = 3;

    /// <summary>A change of prefix is believed only if it leaves the two words this many letters in common.</summary>
    private const int MinStemLength = 3;

    private readonly ReadOnlySpan<char> _encoded = encoded;

    public bool IsNone => _encoded.Length < HeaderLength;

    /// <summary>Whether the words that this script was learned to make had a capital.</summary>
    public bool ResultHasCapital => _encoded is [WithCapital, ..];

    /// <summary>The number of letters that it cuts from the end.</summary>
    public int CutLength => _encoded[1];

    private ReadOnlySpan<char> Affixes => _encoded[HeaderLength..];

    private ReadOnlySpan<char> OldPrefix => Affixes[..Affixes.IndexOf(Separator)];

    private ReadOnlySpan<char> NewPrefix => Affixes[(OldPrefix.Length + 1)..Affixes.LastIndexOf(Separator)];

    private ReadOnlySpan<char> NewEnding => Affixes[(Affixes.LastIndexOf(Separator) + 1)..];

    /// <summary>The stored form of the script that turns a lower-case word into the result.</summary>
    public static string Encode(string word, string result)
    {
        string lowerResult = result.ToLowerInvariant();
        Stem stem = LongestStem(word, lowerResult);
        char capital = lowerResult == result ? WithoutCapital : WithCapital;
        char cutLength = (char)(word.Length - stem.StartInWord - stem.Length);
        string oldPrefix = word[..stem.StartInWord];
        string newPrefix = lowerResult[..stem.StartInResult];
        string newEnding = lowerResult[(stem.StartInResult + stem.Length)..];
        return $"{capital}{cutLength}{oldPrefix}{Separator}{newPrefix}{Separator}{newEnding}";
    }

    /// <summary>
    /// Whether a word has the old prefix and would keep a stem: two letters if any are cut, else one.
    /// </summary>
    public bool Fits(string word)
    {
        ReadOnlySpan<char> oldPrefix = OldPrefix;
        int lettersKept = word.Length - oldPrefix.Length - CutLength;
        int lettersNeeded = CutLength > 0 ? 2 : 1;
        return word.AsSpan().StartsWith(oldPrefix) && lettersKept >= lettersNeeded;
    }

    /// <summary>Edits a word, unless it is too short. Its stem keeps its case.</summary>
    public string Apply(string word)
    {
        if (IsNone)
        {
            return word;
        }

        int stemStart = OldPrefix.Length;
        int stemLength = word.Length - stemStart - CutLength;
        return stemLength < 0 ? word : string.Concat(NewPrefix, word.AsSpan(stemStart, stemLength), NewEnding);
    }

    /// <summary>The most letters that the words have in common at their starts, or after a prefix of one.</summary>
    private static Stem LongestStem(string word, string result)
    {
        Stem best = StemAt(0, 0);
        int maxPrefixLength = Math.Min(MaxPrefixLength, Math.Min(word.Length, result.Length) - 1);
        for (int prefixLength = 1; prefixLength <= maxPrefixLength; prefixLength++)
        {
            Consider(StemAt(prefixLength, 0));
            Consider(StemAt(0, prefixLength));
        }

        return best;

        Stem StemAt(int startInWord, int startInResult) =>
            new(startInWord, startInResult, word.AsSpan(startInWord).CommonPrefixLength(result.AsSpan(startInResult)));

        void Consider(Stem stem)
        {
            if (stem.Length >= MinStemLength && stem.Length > best.Length)
            {
                best = stem;
            }
        }
    }

    private readonly record struct Stem(int StartInWord, int StartInResult, int Length);
}
